/** Optimal string alignment over code points, by the whole matrix. It shares nothing with the product's. */
export function textbookDistance(leftText: string, rightText: string): number {
  const left = [...leftText];
  const right = [...rightText];
  const matrix: number[][] = [];
  for (let i = 0; i <= left.length; i++) {
    matrix.push([i]);
    for (let j = 1; j <= right.length; j++) {
      if (i === 0) {
        matrix[i][j] = j;
        continue;
      }
      const substitution = matrix[i - 1][j - 1] + (left[i - 1] === right[j - 1] ? 0 : 1);
      matrix[i][j] = Math.min(matrix[i - 1][j] + 1, matrix[i][j - 1] + 1, substitution);
      if (i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1]) {
        matrix[i][j] = Math.min(matrix[i][j], matrix[i - 2][j - 2] + 1);
      }
    }
  }
  return matrix[left.length][right.length];
}
