/** Joins operands two at a time as a balanced tree, so that a long chain stays shallow. */
export function balanced<Operand>(
  operands: readonly Operand[],
  join: (left: Operand, right: Operand) => Operand,
): Operand {
  if (operands.length === 1) return operands[0];
  const middle = Math.ceil(operands.length / 2);
  return join(balanced(operands.slice(0, middle), join), balanced(operands.slice(middle), join));
}
