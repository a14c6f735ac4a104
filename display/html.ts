/** Classes that keep MathJax from reading a value between dollar signs as a formula. */
export const NO_MATH = 'tex2jax_ignore mathjax_ignore';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A value as a JavaScript expression that cannot end the `<script>` around it. */
export function scriptValue(value: unknown): string {
  return JSON.stringify(value).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
