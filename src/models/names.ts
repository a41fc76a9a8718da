/** `judge:M` rates steps with the judge `M`. */
export const JUDGE_PREFIX = "judge:";

/** `vscode:vendor/id` is a model that the user has in the editor. */
export const EDITOR_PREFIX = "vscode:";

export const isEditorModel = (model: string): boolean => model.startsWith(EDITOR_PREFIX);

export const isJudgeRater = (model: string): boolean => model.startsWith(JUDGE_PREFIX);

/** The model itself, whatever it is used as. */
export const withoutRole = (model: string): string =>
  isJudgeRater(model) ? model.slice(JUDGE_PREFIX.length).trim() : model;
