#!/usr/bin/env node
import { Command } from 'commander';

await new Command('weft').description('Genotype imputation from low-coverage sequencing').parseAsync();
