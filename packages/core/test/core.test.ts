import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  deriveSeed,
  evenSpans,
  lowerBound,
  Random,
  range,
  resolveOptions,
  sum,
  UsageError,
} from '../src/index.ts';

describe('options', () => {
  const owner = {
    name: 'toy',
    options: {
      founderCount: {
        type: 'integer',
        short: 'K',
        min: 1,
        max: 9,
        auto: true,
        default: 'auto',
        summary: 'founders',
      },
      errorRate: { type: 'number', summary: 'errors' },
      rule: { type: 'text', choices: ['mean', 'least'], required: true, summary: 'how to join' },
      quick: { type: 'boolean', default: false, summary: 'haste' },
    },
  };

  it('are read from text, with defaults filled in', () => {
    expect(resolveOptions(owner, { rule: 'mean', errorRate: '1e-2' })).toEqual({
      founderCount: 'auto',
      errorRate: 0.01,
      rule: 'mean',
      quick: false,
    });
  });

  it.each([
    [{ founderCount: '2.5' }, '-K of toy must be a whole number from 1 up to 9 or auto, not "2.5".'],
    [{ founderCount: 10 }, 'up to 9'],
    [{ errorRate: '' }, '--error-rate of toy must be a number'],
    [{ errorRate: 'auto' }, '--error-rate of toy must be a number'],
    [{ rule: 'most' }, 'one of mean, least'],
    [{ rule: undefined }, 'toy needs --rule: how to join.'],
    [{ quick: 'yes' }, 'true or false'],
    [{ constructor: 1 }, "toy has no option 'constructor'"],
  ])('%o is a wrong call', (given, message) => {
    const resolve = () => resolveOptions(owner, { rule: 'mean', ...given });
    expect(resolve).toThrow(UsageError);
    expect(resolve).toThrow(message);
  });
});

describe('random numbers', () => {
  it('follow their weights and moments', () => {
    const random = new Random(1);
    const mean = (draw) => sum(range(0, 50_000).map(draw)) / 50_000;
    expect(mean(() => Number(random.weighted([1, 0, 3]) === 2))).toBeCloseTo(0.75, 1.7);
    expect(mean(() => random.exponential(2))).toBeCloseTo(2, 1);
    expect(mean(() => random.normal() ** 2)).toBeCloseTo(1, 1);
  });

  it('get another seed for each name', () => {
    const seeds = range(0, 30).flatMap((a) =>
      range(0, 30).flatMap((b) => [deriveSeed(a, b), deriveSeed(1, a, b)]),
    );
    expect(new Set(seeds).size).toBe(seeds.length);
  });
});

describe('arrays', () => {
  it('are cut into spans that cover them, within the limit', () => {
    const property = fc.property(fc.nat(500), fc.integer({ min: 1, max: 60 }), (count, limit) => {
      const spans = evenSpans(count, limit);
      expect(spans.flatMap(({ from, to }) => range(from, to))).toEqual(range(0, count));
      expect(spans.every(({ from, to }) => to > from && to - from <= limit)).toBe(true);
    });
    fc.assert(property, { seed: 1 });
  });

  it('are searched as a scan would', () => {
    const property = fc.property(fc.array(fc.nat(20)), fc.nat(21), (values, target) => {
      expect(
        lowerBound(
          values.toSorted((a, b) => a - b),
          target,
        ),
      ).toBe(values.filter((value) => value < target).length);
    });
    fc.assert(property, { seed: 1 });
  });
});
