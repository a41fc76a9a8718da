"""The same clock as clock.ts."""

import os
import time

clock = time.process_time if os.environ["MISSTEP_THREADS"] == "1" else time.perf_counter
