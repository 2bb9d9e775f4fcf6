import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** The Chromium on the PATH. */
export function launchBrowser() {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  return chromium.launch({ executablePath, args: OFFLINE });
}

/** Opens a local page, and tells what it asked for, what went wrong, and what each plot shows. */
export async function inspect(browser, path) {
  const page = await browser.newPage({ viewport: { width: 1160, height: 900 } });
  const url = pathToFileURL(path).href;
  const faults = [];
  page.on('console', (message) => faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url() !== url && faults.push(`asked for ${request.url()}`));
  await page.goto(url);
  const plots = await page.$$eval('figure', (figures) =>
    figures.map((figure) => {
      const marks = ['dot', 'line', 'area', 'rect', 'bar'].map(
        (kind) => `g[aria-label=${kind}]:not([stroke-dasharray]) > *`,
      );
      const isSeen = (element) => element.getBBox().width + element.getBBox().height > 0;
      const textOf = (part) => figure.querySelector(`g[aria-label="${part}"]`)?.textContent ?? '';
      return {
        title: figure.querySelector('h3').textContent,
        marks: [...figure.querySelectorAll(marks.join())].filter(isSeen).length,
        labels: ['x-axis label', 'y-axis label', 'x-axis tick label', 'y-axis tick label'].map(textOf),
      };
    }),
  );
  return { page, faults, plots };
}
