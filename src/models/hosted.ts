/** A service that offers OpenAI's chat route for a key. Others work too; these need less telling. */
export interface HostedService {
  name: string;
  /** With the base path of its chat route. */
  url: string;
  /** Where its own tools keep the key. */
  keyVariable: string;
}

export const AZURE: HostedService = {
  name: "Azure OpenAI",
  url: "https://YOUR-RESOURCE.openai.azure.com/openai/v1",
  keyVariable: "AZURE_OPENAI_API_KEY",
};

export const ANTHROPIC: HostedService = {
  name: "Anthropic",
  url: "https://api.anthropic.com/v1",
  keyVariable: "ANTHROPIC_API_KEY",
};

export const HOSTED_SERVICES: HostedService[] = [
  { name: "OpenAI", url: "https://api.openai.com/v1", keyVariable: "OPENAI_API_KEY" },
  ANTHROPIC,
  {
    name: "Gemini",
    url: "https://generativelanguage.googleapis.com/v1beta/openai",
    keyVariable: "GEMINI_API_KEY",
  },
  { name: "DeepSeek", url: "https://api.deepseek.com/v1", keyVariable: "DEEPSEEK_API_KEY" },
  { name: "OpenRouter", url: "https://openrouter.ai/api/v1", keyVariable: "OPENROUTER_API_KEY" },
  AZURE,
];

export function hostedService(url: string): HostedService | undefined {
  const { origin } = new URL(url);
  if (/^https:\/\/[\w-]+\.(?:openai|cognitiveservices|services\.ai)\.azure\.com$/.test(origin)) return AZURE;
  return HOSTED_SERVICES.find((service) => new URL(service.url).origin === origin);
}

/** Ollama tags the models that run in its cloud as in "gpt-oss:120b-cloud" and "glm-4.6:cloud". */
export const isOllamaCloudName = (model: string): boolean => /:(?:[\w.-]+-)?cloud$/i.test(model);
