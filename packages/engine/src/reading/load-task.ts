import { loadGenotypeWindow, loadWindow, type Cohort, type WindowSelection } from '@weft/store';
import { open, type Shared } from '../pool/share.ts';
import { defineTask } from '../pool/task.ts';

export const loadGenotypesTask = defineTask(
  'loadGenotypes',
  ({ cohort, selection }: { cohort: Shared<Cohort>; selection: Omit<WindowSelection, 'form'> }) =>
    loadGenotypeWindow(open(cohort), selection),
);

export const loadWindowTask = defineTask(
  'loadWindow',
  ({ cohort, selection }: { cohort: Shared<Cohort>; selection: WindowSelection }) =>
    loadWindow(open(cohort), selection),
);
