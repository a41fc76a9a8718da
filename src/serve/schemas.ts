import * as z from "zod";

const content = z
  .union([z.string(), z.array(z.unknown()), z.looseObject({})])
  .describe("Text, chat messages, or an API's reply");
const gold = z.union([z.string(), z.number(), z.boolean(), z.array(z.unknown())]).describe("The gold answer");
const probability = z.number().nullable();
const problem = content.nullish();
const response = content.nullable();

const graded = z.object({
  answer: z.string().nullable(),
  correct: z.boolean().nullable().describe("Null where it cannot be told"),
  reward: z.number().nullable().describe("1, 0, or the reward for unknown. Null only beside an error"),
  reason: z.string().optional().describe("Why correct is null"),
  error: z.string().optional().describe("Grading itself failed"),
});

/** Every route that takes a body. These schemas check requests, and are the OpenAPI description. */
export const ROUTES = {
  "/v1/grade": {
    summary: "Grade final answers against gold answers, in order",
    request: z.object({
      samples: z.array(
        z.object({ problem, response, gold: gold.nullish(), truncated: z.boolean().nullish() }),
      ),
    }),
    response: z.object({ results: z.array(graded) }),
  },
  "/v1/score": {
    summary: "Score each step, and the whole response, with the server's model",
    request: z.object({ samples: z.array(z.object({ problem, response })) }),
    response: z.object({
      results: z.array(
        z.object({
          score: probability,
          reward: z.number().describe("The score, or the reward for unknown"),
          first_error: z.int().nullable(),
          steps: z.array(z.object({ text: z.string(), score: probability, reason: z.string().optional() })),
        }),
      ),
    }),
  },
  "/v1/compare": {
    summary: "Say which of two responses the server's model prefers",
    request: z.object({ pairs: z.array(z.object({ problem, a: response, b: response })) }),
    response: z.object({
      results: z.array(
        z.object({
          winner: z.enum(["A", "B", "tie"]).nullable(),
          scores: z.array(probability).optional(),
          reason: z.string().optional(),
        }),
      ),
    }),
  },
  "/openrlhf": {
    summary: "OpenRLHF's remote reward. Each query is its prompt followed by the response",
    request: z.object({
      query: z.array(z.string()),
      prompts: z.array(z.string()),
      labels: z.array(gold.nullable()).nullish(),
    }),
    response: z.object({
      rewards: z.array(z.number()),
      scores: z.array(z.number()),
      extra_logs: z.object({ unknown: z.array(z.number()) }),
    }),
  },
  "/slime": {
    summary: "slime's remote reward: a number, or with ?details an object for --reward-key reward",
    request: z.object({ prompt: problem, response, label: gold.nullish() }),
    response: z.union([z.number(), graded]),
  },
  "/verify": {
    summary:
      "NeMo Gym's verify: the request with its reward. The gold answer is expected_answer, or a field like it",
    request: z.looseObject({ responses_create_params: z.looseObject({ input: content }), response: content }),
    response: z.looseObject({
      reward: z.number(),
      extracted_answer: z.string().nullable(),
      correct: z.boolean().nullable(),
    }),
  },
};

export type Route = keyof typeof ROUTES;
export type RequestOf<Name extends Route> = z.infer<(typeof ROUTES)[Name]["request"]>;
export type ResponseOf<Name extends Route> = z.infer<(typeof ROUTES)[Name]["response"]>;

const FAILURES = {
  400: "The request is malformed",
  401: "The token is missing or wrong",
  403: "It comes from a browser, or names a foreign host",
  413: "The body is too large",
  429: "The queue is full; try again after Retry-After seconds",
  500: "Grading or the model failed, so there is no reward",
};

export function openApi(version: string): object {
  const json = (schema: z.ZodType): object => ({
    "application/json": { schema: z.toJSONSchema(schema, { io: "input" }) },
  });
  const failure = json(z.object({ error: z.string() }));
  const failures = Object.entries(FAILURES).map(([status, description]) => [
    status,
    { description, content: failure },
  ]);
  const paths = Object.entries(ROUTES).map(([path, { summary, request, response }]) => [
    path,
    {
      post: {
        summary,
        requestBody: { required: true, content: json(request) },
        responses: { 200: { description: "Done", content: json(response) }, ...Object.fromEntries(failures) },
      },
    },
  ]);
  const health = {
    get: {
      summary: "Whether it is serving, its limits, and counts since it started",
      responses: { 200: { description: "It is" } },
    },
  };
  return {
    openapi: "3.1.0",
    info: { title: "Misstep", version },
    paths: { ...Object.fromEntries(paths), "/health": health },
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    security: [{}, { token: [] }],
  };
}
