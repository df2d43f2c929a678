// A stroke font for the lettering of simulated scenes. A glyph is lines through points of a grid
// 4 wide and 6 high, each point written as two digits.
const GLYPHS: Record<string, string | undefined> = {
  A: '062046 1434',
  B: '0600304142334445360603 0333',
  C: '4130100105163645',
  D: '00063645413000',
  E: '40000646 0333',
  F: '400006 0333',
  G: '41301001051636454323',
  H: '0006 4046 0343',
  I: '1030 2026 1636',
  K: '0006 400346',
  L: '000646',
  M: '0600234046',
  N: '06004640',
  O: '100105163645413010',
  P: '06003041423303',
  R: '06003041423303 2346',
  S: '413010010213334445361605',
  T: '0040 2026',
  U: '000516364540',
  V: '002640',
  W: '0016233640',
  X: '0046 4006',
  Y: '002340 2326',
  Z: '00400646',
  '0': '100105163645413010 1432',
  '1': '112026 1636',
  '2': '01103041420646',
  '3': '01103041423323 334445361605',
  '4': '36300444',
  '5': '400002324345361605',
  '6': '30100105163645443303',
  '7': '004016',
  '8': '130201103041423313040516364544 4433',
  '9': '16364541301001021343',
  '-': '1333',
  '+': '0343 2125',
};

export type Line = [x: number, y: number][];

/** The strokes of a text of the given height, centred on a point. Unknown characters are blank. */
export function strokesOf(text: string, x: number, y: number, height: number): Line[] {
  const unit = height / 6;
  const advance = 5.8 * unit;
  const left = x - (text.length * advance - 1.8 * unit) / 2;
  return Array.from(text).flatMap((character, index) =>
    (GLYPHS[character]?.split(' ') ?? []).map((stroke) =>
      (stroke.match(/../g) ?? []).map((point): Line[number] => [
        left + index * advance + Number(point[0]) * unit,
        y + (Number(point[1]) - 3) * unit,
      ]),
    ),
  );
}
