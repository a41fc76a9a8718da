import type { App } from "../app";
import { serverSecret } from "../models";
import { askText } from "../prompts";

export function askServerUrl(
  title: string,
  prompt: string,
  placeHolder = "http://localhost:8000",
): Promise<string> {
  const validateInput = (text: string): string | undefined =>
    serverSecret(text) ? undefined : "Give a URL such as http://localhost:8000.";
  return askText({ title, prompt, placeHolder, validateInput });
}

/** Asks for a server's key, which `finish` may use. If that is cancelled or fails, the earlier key is put back. */
export async function withServerKey<T>(
  { context }: App,
  title: string,
  url: string,
  finish: () => T | Promise<T>,
): Promise<T> {
  const { secrets } = context.extension;
  const name = serverSecret(url)!;
  const stored = await secrets.get(name);
  const ifEmpty = stored ? "to keep the stored key" : "if there is none";
  const key = await askText({
    title,
    prompt: `The API key for ${url}. Leave it empty ${ifEmpty}.`,
    password: true,
  });
  if (!key) return finish();
  await secrets.store(name, key);
  try {
    return await finish();
  } catch (error) {
    await (stored ? secrets.store(name, stored) : secrets.delete(name));
    throw error;
  }
}

export async function replaceServerKey({ context }: App, title: string, url: string): Promise<void> {
  const prompt = `The API key for ${url}. Leave it empty to remove the stored key.`;
  const key = await askText({ title, prompt, password: true });
  const { secrets } = context.extension;
  await (key ? secrets.store(serverSecret(url)!, key) : secrets.delete(serverSecret(url)!));
}
