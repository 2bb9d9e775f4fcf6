import { createHash } from 'node:crypto';

/** The rows of a sortable table that show at first. A browser takes seconds to lay out thousands. */
export const ROWS_AT_ONCE = 200;

/** Sorts and searches the tables. It only moves and hides rows, and reads their cells as text. */
export const SCRIPT = `
for (const box of document.querySelectorAll('.sortable')) {
  const [search, status, more, body] = ['input', 'output', '.more', 'tbody'].map((part) => box.querySelector(part));
  const heads = [...box.querySelectorAll('th')];
  const collator = new Intl.Collator('en', { numeric: true });
  const rows = [...body.rows].map((row) => ({ row, cells: [...row.cells].map((cell) => cell.textContent) }));
  let most = ${ROWS_AT_ONCE};
  const show = () => {
    const wanted = search.value.trim().toLowerCase();
    let found = 0;
    for (const { row, cells } of rows) {
      const matches = cells.some((cell, i) => heads[i].className === 'text' && cell.toLowerCase().includes(wanted));
      row.hidden = (wanted !== '' && !matches) || ++found > most;
    }
    status.textContent = [Math.min(found, most), found].map((count) => count.toLocaleString('en')).join(' of ') + ' rows';
    more.hidden = found <= most;
  };
  heads.forEach((head, column) => head.addEventListener('click', () => {
    const sign = head.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
    const number = (cell) => Number(cell.replaceAll(',', ''));
    const compare = head.className === 'text' ? collator.compare : (a, b) => number(a) - number(b);
    rows.sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) => a && b ? sign * compare(a, b) : !a - !b);
    for (const other of heads) other.removeAttribute('aria-sort');
    head.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
    body.replaceChildren();
    for (const { row } of rows) body.append(row);
    box.querySelector('.scroll').scrollTop = 0;
    show();
  }));
  search.addEventListener('input', show);
  more.addEventListener('click', () => { most *= 5; show(); });
  search.hidden = false;
  show();
}
`;

/** By this, the page's policy lets that script run and no other. */
export const SCRIPT_HASH = `sha256-${createHash('sha256').update(SCRIPT).digest('base64')}`;
