import { startChatServer } from "../../unit/helpers/chat-server";

const EXPLANATION = String.raw`<think>The sum in the third step looks off.</think>
<type>Chat</type>
<rubric>
1. Arithmetic (60%): every calculation is right.
2. Use of the givens (40%): each number comes from the problem or an earlier step.
<justify>A wrong sum spoils the answer.</justify>
</rubric>
<eval>
Step 1: It sets up the product. \boxed{correct}
Step 2: Both parts are right. \boxed{correct}
Step 3: <quote>340 + 68 = 414</quote> should be 408. \boxed{incorrect}
Step 4: It says <quote>all are eaten</quote>, which is unfounded. \boxed{incorrect}
Step 5: It divides rightly. \boxed{correct}
Step 6: It multiplies rightly. \boxed{correct}
</eval>
<correction>Together that makes 340 + 68 = 408 muffins.</correction>
<answer>[[3]]</answer>`;

const NEXT_STEPS = [
  ["First, 6 × 7 = 42.", "First, 6 × 7 = 44.", "We multiply 6 by 7."],
  ["So the answer is \\boxed{42}.", "That gives 40 + 2 = 43.", "Hence \\boxed{42}."],
];

/** Explains the bundled example, prefers whichever response says "four", and goes on from any steps. */
export function startScriptedJudge() {
  let draws = 0;
  return startChatServer({
    kind: "vllm",
    reply({ prompt, prefill }) {
      if (prompt.includes("Chatbot A")) {
        const side = prompt.indexOf("It is four") < prompt.indexOf("It is five") ? "A" : "B";
        return `<type>Reasoning</type><solution>2 + 2 = 4</solution><eval><quote_${side}>It is four</quote_${side}> is right.</eval><answer>[[${side}]]</answer>`;
      }
      if (/<problem>[^]*never answers/.test(prompt)) return { text: "<type>Chat</type>", hang: true };
      if (prompt.includes("<problem>")) return { text: EXPLANATION, delayMs: 3 };
      return `${NEXT_STEPS[prefill ? 1 : 0][draws++ % 3]}\n\nSo the answer is \\boxed{42}.`;
    },
  });
}
