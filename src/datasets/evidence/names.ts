// What the words of a field's name suggest. Names are only a prior: the values can overrule them.

const words = (list: string): RegExp => new RegExp(`(?:^| )(?:${list.replace(/\s+/g, "|")})s?(?: |$)`);

export const NAMES = {
  problem: words(`problem question prompt query instruction input task exercise q user human request
    问题 题目 题干 問題 frage aufgabe pregunta problema énoncé вопрос задача`),
  /** Says that a model or a student wrote it. */
  generated: words(`model generated generation gen prediction predicted predict pred llm lm sampled rollout
    student policy attempt hypothesis gpt chatgpt claude qwen qwq llama deepseek gemini gemma mistral r1 o1 o3
    模型回答 模型输出`),
  reply: words(`response resp completion output reply replies assistant candidate sample 回答 回复 输出`),
  solution: words(`solution step reasoning rationale cot explanation answer text content working work trace
    trajectory derivation proof process final thinking thought chunk sentence 解答 解析 解题过程 lösung solución
    решение`),
  thinking: words("reasoning reasonings thinking think thought cot scratchpad analysis 思考 思考过程"),
  reference:
    words(`gt gold golden truth groundtruth reference ref target expected correct label canonical official
    original oracle standard true ideal human 标准答案 参考答案`),
  answer: words("answer ans result 答案 标准答案 参考答案 antwort ergebnis respuesta réponse ответ"),
  /** Text about a solution, or around it. */
  aside: words(`critique critic judge judgment judgement feedback reason review comment verifier verdict
    grader grading error rubric hint note html context passage document system template tool rectified corrected
    correction filtered extracted parsed option schema url path file filename test justification example fewshot shot`),
  identifier: words("id uid uuid idx index hash type name key number count len length token level source"),
  samples: words(`candidates samples completions responses generations solutions outputs rollouts attempts
    predictions resps answers traces trajectories choices`),
  steps: words("step process chunk sentence line paragraph section segment thought"),
  stepLabels: words("label rating correctness annotation"),
  chosen: words("chosen preferred correct good positive pos winner win better best"),
  rejected: words("rejected reject dispreferred incorrect wrong bad negative neg loser lose worse worst"),
};

/** `Model_SolutionSteps2` is "model solution steps 2". */
export function wordsOf(path: string): string {
  return path
    .replace(/CoT/g, "Cot")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/(\p{L}{2})(\d)/gu, "$1 $2")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
}
