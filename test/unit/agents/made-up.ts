export const TASK = "A florist ties 7 bunches of 12 tulips and sells 25. How many are left?";
export const CALC = {
  name: "calc",
  parameters: { type: "object", properties: { expr: { type: "string" } }, required: ["expr"] },
};
export const TOOLS = [{ type: "function", function: CALC }];

export const user = (content: unknown) => ({ role: "user", content });
export const says = (content: unknown) => ({ role: "assistant", content });
export const calls = (name: string, given: unknown, content: string | null = null, id = "c1") => ({
  role: "assistant",
  content,
  tool_calls: [
    {
      id,
      type: "function",
      function: { name, arguments: typeof given === "string" ? given : JSON.stringify(given) },
    },
  ],
});
export const result = (content: string, id = "c1") => ({ role: "tool", tool_call_id: id, content });

/** Its steps are messages 2, 4 and 6. */
export const runOf = (firstResult = "84") => ({
  id: "tulips",
  tools: TOOLS,
  messages: [
    { role: "system", content: "Use the calculator." },
    user(TASK),
    calls("calc", { expr: "7*12" }, "First the total."),
    result(firstResult),
    calls("calc", { expr: "84-35" }),
    result("49"),
    says("49 are left."),
  ],
});
