import { plot, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Html } from '../html.ts';

/** One entry of a legend. */
export interface Swatch {
  readonly label: string;
  readonly color: string;
}

/** What a figure says in words. */
export interface Caption {
  readonly title: string;
  /** How to read it. */
  readonly note: string;
  readonly legend?: readonly Swatch[];
  /** Whether it takes the page's whole width, as those along the genome do. */
  readonly wide?: boolean;
}

/** A plot with its words. It is drawn only if a page is. */
export interface Figure extends Caption {
  readonly options: PlotOptions;
}

/** The part of the DOM that is used here; TypeScript knows none of it under Node. */
interface Drawn {
  readonly outerHTML: string;
  readonly attributes: Iterable<{ readonly name: string; value: string }>;
  querySelectorAll(selector: string): Iterable<Drawn>;
}

const WIDTH = { half: 520, wide: 1080 };
const GEOMETRY = new Set(['cx', 'cy', 'x', 'y', 'x1', 'x2', 'y1', 'y2', 'width', 'height', 'd', 'transform']);

/** The figure as inline SVG. Text is set through the DOM, which escapes it. */
export function draw({ options, title, wide }: Figure): Html {
  const { document } = parseHTML('<html></html>') as { document: unknown };
  const svg = plot({
    document,
    ariaLabel: title,
    className: 'plot',
    width: wide ? WIDTH.wide : WIDTH.half,
    height: 290,
    marginTop: 28,
    marginRight: 24,
    // A genome's axis has the contigs' names below its positions.
    marginBottom: wide ? 58 : 44,
    marginLeft: 56,
    ...options,
    x: { labelAnchor: 'center', labelArrow: 'none', ...options.x },
    y: { labelAnchor: 'top', labelArrow: 'none', grid: true, ...options.y },
    color: { type: 'identity' },
  }) as Drawn;
  // Coordinates to a hundredth of a pixel halve the page.
  for (const element of svg.querySelectorAll('*')) {
    for (const attribute of element.attributes) {
      if (GEOMETRY.has(attribute.name))
        attribute.value = attribute.value.replace(/(\.\d\d)\d+(?!\d*e)/g, '$1');
    }
  }
  return new Html(svg.outerHTML);
}
