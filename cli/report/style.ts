export const REPORT_STYLE = `
:root { --red: #b3261e; --green: #116329; --yellow: #805b00; --blue: #0550ae; --purple: #7239c4; --grey: #656d76; }
@media (prefers-color-scheme: dark) {
  :root { --red: #ff8a80; --green: #7ee2a0; --yellow: #e3c05c; --blue: #79c0ff; --purple: #d2a8ff; --grey: #9aa4af; }
}
h1, h2, h3 { line-height: 1.25; margin: 1.6em 0 0.5em; }
a { color: var(--blue); }
img { max-width: 100%; }
section { margin: 1rem 0; }
blockquote { margin-left: 0; padding-left: 1em; border-left: 3px solid #8886; }
pre, code { font: 13px/1.45 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
code { padding: 0.1em 0.3em; border-radius: 4px; background: #8882; }
pre { margin: 0.5rem 0; padding: 0.6rem 0.8rem; overflow-x: auto; border-radius: 6px; }
pre.code { background: #8881; border: 1px solid #8883; white-space: pre-wrap; }
pre.text { max-height: 40rem; }
pre.stderr { background: #e3a00822; white-space: pre-wrap; }
pre.error, .warning { background: #e5484d22; white-space: pre-wrap; }
.warning { padding: 0.6rem 0.8rem; border-radius: 6px; }
.rich { margin: 0.5rem 0; padding: 0 0.8rem; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3em 0.7em; }
thead { border-bottom: 1px solid #888; vertical-align: bottom; }
tbody tr:nth-child(even) { background: #8881; }
.hljs-keyword, .hljs-literal, .ansi-magenta-fg { color: var(--purple); }
.hljs-string, .hljs-regexp, .ansi-green-fg { color: var(--green); }
.hljs-number, .hljs-title, .hljs-built_in, .ansi-blue-fg, .ansi-cyan-fg { color: var(--blue); }
.hljs-comment, .ansi-bright-black-fg { color: var(--grey); }
.ansi-red-fg, .ansi-bright-red-fg { color: var(--red); }
.ansi-yellow-fg { color: var(--yellow); }
.ansi-bold { font-weight: bold; }
@media print {
  pre.text { max-height: none; white-space: pre-wrap; }
  .typespark-chart { break-inside: avoid; }
}`;
