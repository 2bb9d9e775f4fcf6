/** The page's style sheet. It names only fonts that the reader has. */
export const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 1080px; margin: 0 auto; padding: 24px; }
h1 { font-size: 22px; margin: 0; }
h2 { font-size: 19px; margin: 36px 0 12px; border-bottom: 1px solid #d8dde3; }
h3 { font-size: 15px; margin: 12px 0 2px; }
p, li, td, dd { overflow-wrap: anywhere; }
p, ol, ul { margin: 4px 0; }
li { margin: 4px 0; }
header p, .note, footer, dt { color: #57606a; }
.note, footer { font-size: 13px; }
footer { margin-top: 36px; }
#verdict { margin: 20px 0; padding: 14px 20px; border-left: 6px solid #57606a; background: #f3f5f7; }
#verdict h2 { font-size: 24px; margin: 0 0 4px; border: 0; }
#verdict.good { border-color: #00845f; background: #edf8f3; }
#verdict.caution { border-color: #c98a00; background: #fdf6e3; }
#verdict.poor { border-color: #c2360a; background: #fdeeea; }
pre { font: 13px ui-monospace, monospace; margin: 4px 0; padding: 6px 10px; background: #fff; white-space: pre-wrap; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 12px 40px; }
figure { margin: 0; break-inside: avoid; }
figure.wide { grid-column: 1 / -1; }
svg.plot { font-size: 12px; margin-bottom: 8px; overflow: visible; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; font-size: 13px; }
.legend i { display: inline-block; width: 11px; height: 11px; margin-right: 5px; print-color-adjust: exact; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 18px 3px 0; text-align: left; border-bottom: 1px solid #e6e9ed; }
.number { text-align: right; white-space: nowrap; }
nav { position: sticky; top: 0; z-index: 2; margin-top: 12px; background: #fff; border-bottom: 1px solid #d8dde3; }
nav ul { display: flex; flex-wrap: wrap; gap: 0 20px; padding: 0; list-style: none; }
a { color: #0060a0; }
section { scroll-margin-top: 56px; }
.sortable .scroll { max-height: 440px; overflow-y: auto; margin: 6px 0; }
.sortable td, .sortable th { text-align: right; white-space: nowrap; }
.sortable .text { text-align: left; }
.sortable th { position: sticky; top: 0; background: #fff; cursor: pointer; }
.sortable th button { all: unset; }
.sortable th:focus-within { text-decoration: underline; }
th[aria-sort=ascending]::after { content: ' ▲'; }
th[aria-sort=descending]::after { content: ' ▼'; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 20px; }
dd { margin: 0; white-space: pre-line; }
`;
