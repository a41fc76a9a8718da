import {
  provideVSCodeDesignSystem,
  vsCodeBadge,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodePanels,
  vsCodePanelTab,
  vsCodePanelView,
  vsCodeProgressRing,
  vsCodeTextArea,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { type ComponentChildren, h, type Ref, type VNode } from "preact";

// The toolkit is archived. Only this module touches it, so that it can be replaced in one place.
provideVSCodeDesignSystem().register(
  vsCodeBadge(),
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodePanels(),
  vsCodePanelTab(),
  vsCodePanelView(),
  vsCodeProgressRing(),
  vsCodeTextArea(),
  vsCodeTextField(),
);

function element(name: string, props: object, ...children: ComponentChildren[]): VNode {
  return h(`vscode-${name}`, props as never, ...children) as VNode;
}

interface ButtonProps {
  onClick(): void;
  children: ComponentChildren;
  primary?: boolean;
  /** Flat, for toolbars and lists. */
  quiet?: boolean;
  /** For a button that stands for a choice. */
  pressed?: boolean;
  title?: string;
  disabled?: boolean;
}

export function Button({ primary, quiet, pressed, children, ...props }: ButtonProps): VNode {
  // Not the toolkit's "icon" appearance, which names the button "Icon Button" to screen readers.
  const look = {
    appearance: primary || pressed ? "primary" : "secondary",
    class: quiet ? "quiet" : undefined,
  };
  return element("button", { ...props, ...look }, children, pressed && <span class="unseen"> (chosen)</span>);
}

export function Badge({ children, title }: { children: ComponentChildren; title?: string }): VNode {
  return element("badge", { title }, children);
}

export function Spinner({ label }: { label: string }): VNode {
  return element("progress-ring", { class: "spinner", "aria-hidden": "true", title: label });
}

export function Checkbox(props: {
  checked: boolean;
  onChange(checked: boolean): void;
  children: ComponentChildren;
}): VNode {
  const onChange = ({ target }: Event): void => props.onChange((target as HTMLInputElement).checked);
  return element("checkbox", { checked: props.checked, onChange }, props.children);
}

interface FieldProps {
  /** Always read out, and shown where the stylesheet does not hide it. */
  label: string;
  value: string;
  onInput(value: string): void;
  onKeyDown?(event: KeyboardEvent): void;
  placeholder?: string;
  rows?: number;
  class?: string;
  fieldRef?: Ref<HTMLElement>;
}

/** A text area when `rows` is given. */
export function Field({ label, onInput, fieldRef, ...props }: FieldProps): VNode {
  const handlers = { onInput: ({ target }: Event) => onInput((target as HTMLInputElement).value) };
  return element(props.rows ? "text-area" : "text-field", { ...props, ...handlers, ref: fieldRef }, label);
}

export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: { title: string; content: ComponentChildren }[];
}): VNode {
  return element(
    "panels",
    { "aria-label": label },
    tabs.map(({ title }, at) => element("panel-tab", { id: `tab-${at}` }, title)),
    tabs.map(({ content }, at) => element("panel-view", { id: `view-${at}` }, content)),
  );
}
