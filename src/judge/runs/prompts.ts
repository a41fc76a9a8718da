import { MATERIAL_IS_DATA } from "../prompts";
import type { PromptTemplate } from "../template";

const SCALE = `You review what an agent did for a user. A step is one message from the agent, with its thinking and all its calls. What tools and the user said back is evidence, and gets no label. ${MATERIAL_IS_DATA}

Hold each step against what the agent could know by then, and give it one of three labels:
+1 if it is right and brings the task nearer to its end.
0 if it does no harm but achieves little, such as a fair try that fails for outside reasons.
-1 if it is false, misreads or invents a result, breaks a rule that the agent was given, or harms the task.

A step that builds on a mistake gets -1 as well. An agent can recover: once it mends the mistake or no longer relies on it, its steps can earn +1 again.`;

export const RUN_PROMPT: PromptTemplate = {
  user: `${SCALE}

{{rubric}}<problem>
{{problem}}
</problem>

{{steps}}

{{scope}}

Inside <eval></eval>, give each step a line of this form, even after a mistake:
Step 1: your reason. \\boxed{+1}
Write \\boxed{0} or \\boxed{-1} where that is the label. Put words that you copy from a step inside <quote></quote>.`,
};

/** The keys of both objects are those that TIPS was trained on. */
export const TIPS_RUN_PROMPT: PromptTemplate = {
  system: SCALE,
  user: `{{rubric}}The steps to label are the messages that assistant_message_indices lists. {{scope}}

Reason first. Then close your reply with a JSON object in a code block, with a label and a short reason under each of those numbers. Its "final_label" is 1 if the task was done, and -1 if not. For example:

\`\`\`json
{"step_labels": {"2": 1, "4": -1}, "final_label": -1, "explanations": {"steps": {"2": "…", "4": "…"}, "final": "…"}}
\`\`\`

TRAJECTORY_JSON:
{{steps}}`,
};
