// Styles are inline, since Jupyter's sanitiser strips <style>. Colours are inherited or grey, to suit any theme.
const CONTROL =
  'font:inherit;color:inherit;background:none;border:1px solid #8888;border-radius:4px;padding:2px 8px;cursor:pointer';
export const FAINT = 'opacity:.65;font-weight:normal';

/** Text among the children stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  style: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.style.cssText = style;
  made.append(...children);
  return made;
}

export const row = (...children: (Node | string)[]): HTMLElement =>
  element('div', 'display:flex;flex-wrap:wrap;align-items:center;gap:4px 6px;margin:4px 0;font-size:12px', ...children);

export function button(text: string, onclick: () => void): HTMLButtonElement {
  return Object.assign(element('button', CONTROL, text), { type: 'button', onclick });
}

const labelled = (...children: (Node | string)[]): HTMLElement =>
  element('label', 'display:flex;align-items:center;gap:4px;margin-right:6px', ...children);

export function picker(
  name: string,
  choices: readonly string[],
  onchange: () => void,
): [HTMLElement, HTMLSelectElement] {
  const options = choices.map((choice) => element('option', 'color:CanvasText;background:Canvas', choice));
  const select = Object.assign(element('select', `${CONTROL};max-width:14em;height:auto`, ...options), {
    onchange,
    ariaLabel: name,
  });
  return [labelled(name, select), select];
}

export function checkbox(name: string, onchange: () => void): [HTMLElement, HTMLInputElement] {
  const input = Object.assign(element('input', 'margin:0'), { type: 'checkbox', onchange });
  return [labelled(input, name), input];
}

export function setShown(target: HTMLElement, isShown: boolean, display = 'flex'): void {
  target.style.display = isShown ? display : 'none';
}
