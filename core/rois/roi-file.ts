// ROI files. docs/measuring.md has the format.
import { z } from 'zod';
import { parseDecimal } from '../decimal.ts';
import { LensletError, messageOf } from '../error.ts';
import { parseJson } from '../json.ts';
import { LONGEST_NAME, MOST_ROIS, type Roi, type RoiSet, canBeReference } from './rois.ts';
import { ROI_TYPES, isArea } from './shapes.ts';

const VERSION = 1;
/** Far outside any sensor, and small enough for exact arithmetic. */
export const FURTHEST_PX = 1e6;
export const LARGEST_ROI_FILE = 16 * 2 ** 20;
export const MOST_VERTICES = 10_000;

const describe = (value: unknown): string => JSON.stringify(value).slice(0, 40);
const expected = (what: string): { error: (issue: { input: unknown }) => string } => ({
  error: ({ input }) => (input === undefined ? 'is missing' : `is ${describe(input)}, not ${what}`),
});

/** Spreadsheets and scripts also write numbers as text, some with a decimal comma. */
function numberFrom(least: number): z.ZodType<number> {
  const range = expected(`from ${least} to ${FURTHEST_PX}`);
  return z.preprocess(
    (value) =>
      typeof value === 'string' && !isNaN(parseDecimal(value)) ? parseDecimal(value) : value,
    z.number(expected('a number')).min(least, range).max(FURTHEST_PX, range),
  );
}

const coordinate = numberFrom(-FURTHEST_PX);
const length = numberFrom(0);
const centre = { x: coordinate, y: coordinate };
const size = { width: length, height: length };
const angle = coordinate.default(0);
const ring = z
  .array(z.tuple([coordinate, coordinate], expected('a pair [x, y]')), expected('a list'))
  .min(1, 'is empty')
  .max(MOST_VERTICES, `has over ${MOST_VERTICES} points`);
const flag = z.boolean(expected('true or false')).optional();
const name = z
  .string(expected('text'))
  .min(1, 'is empty')
  .max(LONGEST_NAME, `is over ${LONGEST_NAME} characters long`);
const properties = {
  name,
  colour: z
    .string(expected('text'))
    .regex(/^#[\da-f]{6}$/i, expected('a colour such as #ffb000'))
    .optional(),
  hidden: flag,
  locked: flag,
  exclude: flag,
  reference: name.optional(),
};

export const roiSchema: z.ZodType<Roi> = z.discriminatedUnion(
  'type',
  [
    z.object({ ...properties, type: z.literal('point'), ...centre }),
    z.object({
      ...properties,
      type: z.literal('segment'),
      x1: coordinate,
      y1: coordinate,
      x2: coordinate,
      y2: coordinate,
    }),
    z.object({ ...properties, type: z.literal('box'), ...centre, ...size }),
    z.object({ ...properties, type: z.literal('rectangle'), ...centre, ...size, angle }),
    z.object({ ...properties, type: z.literal('circle'), ...centre, radius: length }),
    z.object({
      ...properties,
      type: z.literal('ellipse'),
      ...centre,
      radiusX: length,
      radiusY: length,
      angle,
    }),
    z.object({
      ...properties,
      type: z.literal('polygon'),
      points: ring,
      holes: z.array(ring, expected('a list')).max(MOST_VERTICES).optional(),
    }),
  ],
  {
    error: ({ input }) =>
      z.looseObject({}).safeParse(input).success
        ? `must be one of ${ROI_TYPES.join(', ')}`
        : 'is not an object',
  },
);

function checkTogether(rois: Roi[], context: z.RefinementCtx): void {
  const planes = new Set(rois.filter(canBeReference).map((roi) => roi.name));
  const seen = new Set<string>();
  rois.forEach((roi, index) => {
    const refuse = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [index, field], message });
    if (seen.has(roi.name)) refuse('name', 'is that of an earlier ROI too');
    seen.add(roi.name);
    if (roi.exclude && !isArea(roi)) refuse('exclude', `is set, but a ${roi.type} has no area`);
    if (roi.reference !== undefined && !planes.has(roi.reference))
      refuse('reference', `is ${describe(roi.reference)}, but no measured area has that name`);
  });
}

export const roiListSchema = z
  .array(z.unknown(), expected('a list'))
  .max(MOST_ROIS, `has over ${MOST_ROIS} entries`)
  .pipe(z.array(roiSchema).superRefine(checkTogether));

export const roiSetSchema = z.object({
  rois: roiListSchema,
  limitProcessing: z.boolean(expected('true or false')).default(false),
});

function interpret(json: unknown): RoiSet {
  const top = z.looseObject({}).safeParse(json).data;
  if (!top) throw new Error('it is not an object with "version" and "rois"');
  if (top.version === undefined) throw new Error('"version" is missing');
  if (Number(top.version) !== VERSION)
    throw new Error(`"version" is ${describe(top.version)}, and this Lenslet reads ${VERSION}`);
  const result = roiSetSchema.safeParse(top);
  if (result.success) return result.data;

  const [{ path, message }] = result.error.issues;
  const [key, index, field, ...within] = path;
  if (typeof index !== 'number') throw new Error(`"${String(key)}" ${message}`);
  const named = z.object({ name }).safeParse((top.rois as unknown[])[index]).data;
  const roi = `ROI ${index + 1}${named ? ` (${describe(named.name)})` : ''}`;
  if (path.length === 2) throw new Error(`${roi} ${message}`);
  const place = String(field) + within.map((step) => `[${String(step)}]`).join('');
  throw new Error(`in ${roi}, "${place}" ${message}`);
}

export function parseRois(text: string, fileName: string): RoiSet {
  try {
    return interpret(parseJson(text));
  } catch (error) {
    throw new LensletError('bad-rois', {
      message: `${fileName} is not a usable ROI file: ${messageOf(error)}.`,
      tip: 'Correct that in a text editor, or export the ROIs again.',
    });
  }
}

/** One ROI to a line, so that the file can be read, edited and compared. */
export function formatRois({ rois, limitProcessing }: RoiSet): string {
  const lines = rois.map(({ name, type, ...rest }) => JSON.stringify({ name, type, ...rest }));
  return [
    '{',
    `  "version": ${VERSION},`,
    ...(limitProcessing ? ['  "limitProcessing": true,'] : []),
    `  "rois": [${lines.map((line) => `\n    ${line}`).join(',')}\n  ]`,
    '}\n',
  ].join('\n');
}
