// Dense float32 matrices, row by row. Every dimension is a multiple of four.

/** No probability is let below this, so that a product with a model's parameters is never denormal. */
export const LEAST: f32 = 1e-20;

export function total(x: v128): f32 {
  return (
    f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3)
  );
}

/** out = A B, where A is `rows` by `inner` and B is `inner` by `columns`. */
export function multiply(out: usize, a: usize, b: usize, rows: usize, inner: usize, columns: usize): void {
  memory.fill(out, 0, 4 * rows * columns);
  addProduct(out, a, 4 * inner, 4, b, rows, inner, 4 * columns);
}

/** out += Aᵀ B, where A is `inner` by `rows` and B is `inner` by `columns`. */
export function addTransposed(
  out: usize,
  a: usize,
  b: usize,
  rows: usize,
  inner: usize,
  columns: usize,
): void {
  addProduct(out, a, 4, 4 * rows, b, rows, inner, 4 * columns);
}

/** Works on tiles of four rows and two vectors, whose eight sums stay in registers. Steps are in bytes. */
function addProduct(
  out: usize,
  a: usize,
  down: usize,
  across: usize,
  b: usize,
  rows: usize,
  inner: usize,
  line: usize,
): void {
  for (let row: usize = 0; row < rows; row += 4) {
    let column: usize = 0;
    for (; column + 32 <= line; column += 32) {
      addWideTile(out + row * line + column, a + row * down, down, across, b + column, inner, line);
    }
    if (column < line) {
      addNarrowTile(out + row * line + column, a + row * down, down, across, b + column, inner, line);
    }
  }
}

function addWideTile(
  out: usize,
  a: usize,
  down: usize,
  across: usize,
  b: usize,
  inner: usize,
  line: usize,
): void {
  let left0 = v128.load(out);
  let right0 = v128.load(out, 16);
  let left1 = v128.load(out + line);
  let right1 = v128.load(out + line, 16);
  let left2 = v128.load(out + 2 * line);
  let right2 = v128.load(out + 2 * line, 16);
  let left3 = v128.load(out + 3 * line);
  let right3 = v128.load(out + 3 * line, 16);
  const end = b + inner * line;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let x = v128.load32_splat(a);
    left0 = f32x4.add(left0, f32x4.mul(x, left));
    right0 = f32x4.add(right0, f32x4.mul(x, right));
    x = v128.load32_splat(a + down);
    left1 = f32x4.add(left1, f32x4.mul(x, left));
    right1 = f32x4.add(right1, f32x4.mul(x, right));
    x = v128.load32_splat(a + 2 * down);
    left2 = f32x4.add(left2, f32x4.mul(x, left));
    right2 = f32x4.add(right2, f32x4.mul(x, right));
    x = v128.load32_splat(a + 3 * down);
    left3 = f32x4.add(left3, f32x4.mul(x, left));
    right3 = f32x4.add(right3, f32x4.mul(x, right));
    a += across;
    b += line;
  } while (b < end);
  v128.store(out, left0);
  v128.store(out, right0, 16);
  v128.store(out + line, left1);
  v128.store(out + line, right1, 16);
  v128.store(out + 2 * line, left2);
  v128.store(out + 2 * line, right2, 16);
  v128.store(out + 3 * line, left3);
  v128.store(out + 3 * line, right3, 16);
}

function addNarrowTile(
  out: usize,
  a: usize,
  down: usize,
  across: usize,
  b: usize,
  inner: usize,
  line: usize,
): void {
  let sum0 = v128.load(out);
  let sum1 = v128.load(out + line);
  let sum2 = v128.load(out + 2 * line);
  let sum3 = v128.load(out + 3 * line);
  for (const end = b + inner * line; b < end; a += across, b += line) {
    const y = v128.load(b);
    sum0 = f32x4.add(sum0, f32x4.mul(v128.load32_splat(a), y));
    sum1 = f32x4.add(sum1, f32x4.mul(v128.load32_splat(a + down), y));
    sum2 = f32x4.add(sum2, f32x4.mul(v128.load32_splat(a + 2 * down), y));
    sum3 = f32x4.add(sum3, f32x4.mul(v128.load32_splat(a + 3 * down), y));
  }
  v128.store(out, sum0);
  v128.store(out + line, sum1);
  v128.store(out + 2 * line, sum2);
  v128.store(out + 3 * line, sum3);
}

/** x = max(x * factor, LEAST). */
export function scale(x: usize, factor: f32, bytes: usize): void {
  const by = f32x4.splat(factor);
  const least = f32x4.splat(LEAST);
  for (const end = x + bytes; x < end; x += 16) v128.store(x, f32x4.pmax(f32x4.mul(v128.load(x), by), least));
}

/** x = max(x * y, LEAST), element by element. */
export function multiplyEach(x: usize, y: usize, bytes: usize): void {
  const least = f32x4.splat(LEAST);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(x + i, f32x4.pmax(f32x4.mul(v128.load(x + i), v128.load(y + i)), least));
  }
}

/** x = x / max(y, LEAST), element by element. */
export function divideEach(x: usize, y: usize, bytes: usize): void {
  const least = f32x4.splat(LEAST);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(x + i, f32x4.div(v128.load(x + i), f32x4.pmax(v128.load(y + i), least)));
  }
}
