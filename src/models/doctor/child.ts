import { checkDevice } from "./check-device";

// Checks one device, in a process that a driver may crash.
process.on("disconnect", () => process.exit());
process.send!(await checkDevice(JSON.parse(process.argv[2])), () => process.disconnect());
