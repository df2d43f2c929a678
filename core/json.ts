import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';

/** JSON as people edit it: comments and trailing commas pass. An error names its line. */
export function parseJson(text: string): unknown {
  if (text.trim() === '') throw new Error('it is empty');
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (error) {
    // The parser recurses, and has run out of stack.
    throw new Error('it is nested too deeply', { cause: error });
  }
  if (errors.length === 0) return value;
  const [{ error, offset }] = errors;
  const line = text.slice(0, offset).split(/\r\n?|\n/).length;
  const reason = printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
  const comma = /\d,\d/.test(text.slice(Math.max(offset - 2, 0), offset + 1));
  throw new Error(
    `it is not JSON (line ${line}: ${comma ? 'a number has a decimal comma' : reason.toLowerCase()})`,
  );
}
