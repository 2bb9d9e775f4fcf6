import { OutputFile } from '../files/index.ts';
import { StatisticsTable } from './statistics-table.ts';

/** A file of genotypes that means nothing without its lists of markers and of samples. */
export class FileSet {
  readonly genotypes: OutputFile;
  readonly markers: OutputFile;
  readonly statistics: StatisticsTable;
  readonly #samples: OutputFile;
  readonly #opened: { abort(): void }[] = [];

  constructor(
    path: string,
    companions: { readonly markers: string; readonly samples: string },
    sampleLines: string,
  ) {
    const opened = <File extends { abort(): void }>(file: File) => (this.#opened.push(file), file);
    try {
      this.genotypes = opened(new OutputFile(path));
      this.markers = opened(new OutputFile(companions.markers));
      this.#samples = opened(new OutputFile(companions.samples));
      this.#samples.write(sampleLines);
      this.statistics = opened(new StatisticsTable(path));
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  /** Names all the files. At no moment do one run's genotypes lie beside another's lists. */
  finish(): void {
    const files = [this.markers, this.#samples, this.genotypes];
    try {
      for (const file of files) file.seal();
      this.statistics.finish();
      this.genotypes.removeOlder();
      for (const file of files) file.commit();
    } finally {
      this.abort();
    }
  }

  abort(): void {
    for (const file of this.#opened) file.abort();
  }
}
