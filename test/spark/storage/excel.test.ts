import { lstatSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it, vi } from 'vitest';
import { output, setOutput } from '../../../display/output.js';
import { alsoStoppedBy } from '../../../display/stop-signal.js';
import { folderWith } from '../../support/files.js';
import { withLinks } from '../../support/platform.js';
import { useSpark, valuesOf, withNotices } from '../../support/spark.js';
import { sheetXml, workbookOf, workbookParts, zipOf } from '../../support/workbooks.js';

const spark = useSpark();
const HEADER = { header: true };
const TABLE = [
  ['id', 'name', 'amount'],
  [1, 'Ann', 1.5],
  [2, 'Bo', -3],
];
const DATA = TABLE.slice(1);
const fileWith = (contents) => join(folderWith({ 'book.xlsx': contents }), 'book.xlsx');
const newPath = () => join(folderWith(), 'out.xlsx');
const styled = (value, style = 1) => `<c s="${style}"><v>${value}</v></c>`;

/** A frame's names, types and rows, and its values as Spark casts them to text. */
async function contentsOf(frame) {
  const { result, notices } = await withNotices(async () => {
    const dtypes = await frame.dtypes();
    const renamed = frame.toDF(...dtypes.map((_, index) => `c${index}`));
    return {
      names: dtypes.map(([name]) => name),
      types: dtypes.map(([, type]) => type),
      rows: await valuesOf(frame),
      texts: await valuesOf(renamed.selectExpr(dtypes.map((_, index) => `CAST(c${index} AS STRING)`))),
    };
  });
  return { ...result, notices: notices.join('\n') };
}

const read = (bytes, options) => contentsOf(spark.read.excel(fileWith(bytes), options));
const readRows = (rows, options, extras) => read(workbookOf({ Data: rows }, extras), options);

describe('cells', () => {
  it('types each column by its cells, and takes no header unless told to', async () => {
    const rows = [
      [1, 3e9, 1, true, '00123', null, '<c><v>9007199254740993</v></c>'],
      [2, 4, 0.5, false, 'x', null, 1],
    ];
    expect(await readRows(rows)).toMatchObject({
      names: ['_c0', '_c1', '_c2', '_c3', '_c4', '_c5', '_c6'],
      types: ['int', 'bigint', 'double', 'boolean', 'string', 'string', 'bigint'],
      texts: [
        ['1', '3000000000', '1.0', 'true', '00123', null, '9007199254740993'],
        ['2', '4', '0.5', 'false', 'x', null, '1'],
      ],
      notices: '',
    });
  });

  it('gives text with inferSchema off, with the zeros that pad a code', async () => {
    const rows = [[1.5, true, styled(45_351), styled(123, 2), styled(1.5, 3)]];
    expect((await readRows(rows, { inferSchema: false }, { formats: [14, '00000', 46] })).rows).toEqual([
      ['1.5', 'true', '2024-02-29', '00123', '36:00:00'],
    ]);
  });

  it('names the cell that makes a column text', async () => {
    const rows = [['n'], [1], ['n/a'], [3]];
    expect(await readRows(rows, HEADER)).toMatchObject({
      rows: [['1'], ['n/a'], ['3']],
      notices: expect.stringMatching(/n is text.*"n\/a" at A3.*nullValue/),
    });
    expect(await readRows(rows, { ...HEADER, nullValue: 'n/a' })).toMatchObject({
      rows: [[1], [null], [3]],
      notices: '',
    });
    expect((await readRows(TABLE)).notices).toMatch(/"id" at A1.*option header/);
  });

  it('tells of numbers and dates that are stored as text', async () => {
    const typed = ['1.5', '31 Jan 2024', '$12', '4 kg', '01/02/2024', '5%'];
    expect((await readRows([typed])).notices).toMatch(/^(.*stored as text.*schema.*\n){5}1 more column is text/);
    expect((await readRows([['007', 'May', '12 High Street', 'A1']])).notices).toBe('');
  });

  it('reads shared, inline and rich strings, with their escapes', async () => {
    const strings = [
      '<r><rPr><b/></rPr><t>bo</t></r>\n <r><t xml:space="preserve">ld </t></r><rPh><t>guide</t></rPh>',
      '<t>a_x000D_\r\nb_x005F_x0041_ &amp;lt; &#128512;&#x1F600;</t>',
      '',
    ];
    const shared = [0, 1, 2].map((index) => `<c t="s"><v>${index}</v></c>`);
    const inline = '<c t="inlineStr"><is><r><t>x</t></r><r><t><![CDATA[<&amp;>]]></t></r></is></c>';
    expect((await readRows([[...shared, inline]], {}, { strings })).rows).toEqual([
      ['bold ', 'a\r\nb_x0041_ &lt; 😀😀', '', 'x<&amp;>'],
    ]);
  });

  it('places sparse cells, and those with no address', async () => {
    const rows = [
      '<row r="1"><c r="A1"><v>1</v></c><c r="C1"><v>2</v></c><c><v>3</v></c></row>',
      '<row><c r="b5"><v>4</v></c></row>',
      '<row><c><v>5</v></c></row>',
      '<row r="900"><c r="Z900" s="0"/></row>',
    ];
    const [first, ...others] = [
      [1, null, 2, 3],
      [null, 4, null, null],
      [5, null, null, null],
    ];
    expect(await readRows(rows)).toMatchObject({
      rows: [first, ...others],
      notices: expect.stringMatching(/^3 empty rows were skipped, first row 2/),
    });
    const empty = [null, null, null, null];
    expect((await readRows(rows, { skipEmptyRows: false })).rows).toEqual([first, empty, empty, empty, ...others]);
  });

  it.each([
    ['namespace prefixes', (xml) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replace('xmlns=', 'xmlns:x=')],
    ['indentation', (xml) => xml.replaceAll('><', '>\r\n  <')],
    ['UTF-16', (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')],
    ['a byte-order mark', (xml) => `\ufeff<?xml version="1.0"?>${xml}`],
  ])('reads XML with %s', async (_, change) => {
    const parts = Object.entries(workbookParts({ Data: TABLE })).map(([name, xml]) => [name, change(xml)]);
    expect(await read(zipOf(Object.fromEntries(parts)), HEADER)).toMatchObject({
      names: TABLE[0],
      rows: DATA,
      notices: '',
    });
  });

  it('takes the saved values of formulas, and counts errors and those with none', async () => {
    const rows = [
      ['<c><f>1+1</f><v>2</v></c>', '<c t="str"><f>A</f><v>a</v></c>'],
      ['<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', '<c><f>B</f><v/></c>'],
      ['<c t="e"><v>#N/A</v></c>', '<c t="str"><f>B</f></c>'],
      ['<c t="str"><f>""</f><v></v></c>', '<c><f t="shared" si="0"/></c>'],
    ];
    const found = await readRows(rows);
    expect(found.rows).toEqual([[2, 'a'], ...new Array(3).fill([null, null])]);
    expect(found.notices).toMatch(/2 cells with an error are null, first "#DIV\/0!" at A2/);
    expect(found.notices).toMatch(/3 formulas with no saved value are null, first at B2/);
  });

  it('does not take the zeros of a workbook that was never calculated for results', async () => {
    const formula = (value) => `<c><f>A</f><v>${value}</v></c>`;
    const uncalculated = { settings: '<calcPr fullCalcOnLoad="1"/>' };
    expect(await readRows([[0, formula(0)]], {}, uncalculated)).toMatchObject({
      rows: [[0, null]],
      notices: expect.stringMatching(/1 formula with no saved value/),
    });
    expect(await readRows([[formula(7), formula(0)]], {}, uncalculated)).toMatchObject({
      rows: [[7, 0]],
      notices: expect.stringMatching(/1 formula of the sheet has 0.*may be a placeholder/),
    });
    expect((await readRows([[0, formula(0)]])).rows).toEqual([[0, 0]]);
  });

  it('tells of merged cells, or fills them', async () => {
    const rows = [
      ['north', 1, null],
      [null, 2, 3],
      [null, 4, 5],
    ];
    const merged = sheetXml(rows, '<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="B1:C1"/></mergeCells>');
    expect(await readRows(merged)).toMatchObject({ rows, notices: expect.stringMatching(/2 merged ranges.*A1:A2/) });
    expect(await readRows(merged, { fillMergedCells: true })).toMatchObject({
      rows: [['north', 1, 1], ['north', 2, 3], rows[2]],
      notices: '',
    });
    expect((await readRows(merged, { fillMergedCells: true, range: 'A2:B2' })).rows).toEqual([['north', 2]]);
  });
});

describe('dates and times', () => {
  it.each([
    [14, 45_351, 'date', '2024-02-29'],
    [14, 45_351.75, 'timestamp', '2024-02-29 18:00:00'],
    [22, 45_351, 'timestamp', '2024-02-29 00:00:00'],
    [22, '45351.3333333333', 'timestamp', '2024-02-29 08:00:00'],
    [31, 1, 'date', '1900-01-01'],
    ['d/m/yy', 59, 'date', '1900-02-28'],
    ['[$-409]MMMM;@', 61, 'date', '1900-03-01'],
    ['yyyy"h"', 2_958_465, 'date', '9999-12-31'],
    ['dd.mm.yyyy hh:mm:ss.000', 45_351 + 0.123 / 86_400, 'timestamp', '2024-02-29 00:00:00.123'],
    ['h:mm AM/PM', 0.5, 'interval day to second', "INTERVAL '0 12:00:00' DAY TO SECOND"],
    ['h:mm', 45_351.5, 'timestamp', '2024-02-29 12:00:00'],
    ['[h]:mm', 400.25, 'interval day to second', "INTERVAL '400 06:00:00' DAY TO SECOND"],
    ['0.0 "days"', 2, 'int', '2'],
    ['[Red]#,##0\\ \\m;[$USD]-0_s', 2, 'int', '2'],
    ['0.00E+00', 2, 'int', '2'],
    ['General', 2, 'int', '2'],
    ['0%', 0.25, 'double', '0.25'],
  ])('reads the format %s of %s', async (format, serial, type, text) => {
    expect(await readRows([[styled(serial)]], {}, { formats: [format] })).toMatchObject({
      types: [type],
      texts: [[text]],
    });
  });

  it('counts from 1904 where the workbook says so', async () => {
    const extras = { formats: [14], settings: '<workbookPr date1904="true"/>' };
    expect((await readRows([[styled(0), styled(43_889)]], {}, extras)).texts).toEqual([['1904-01-01', '2024-02-29']]);
  });

  it('gives null for a date that is not in the calendar', async () => {
    const rows = [0, 60, -1, 2_958_466, 1e300].map((serial) => [styled(serial)]);
    const found = await readRows(rows, {}, { formats: [14] });
    expect(found.rows.flat()).toEqual(new Array(5).fill(null));
    expect(found.notices).toMatch(/5 dates outside Excel's calendar are null, first "0" at A1/);
  });

  it('reads ISO cells, and takes a wall clock to be in the given zone', async () => {
    const iso = ['2024-02-29', '2024-02-29T10:00:00.5', '2024-02-29T10:00:00+01:00', '10:30:00', 'PT36H'];
    const row = [...iso.map((text) => `<c t="d"><v>${text}</v></c>`), styled(45_351.5)];
    expect((await readRows([row], { timeZone: 'Asia/Tokyo' }, { formats: [22] })).texts[0]).toEqual([
      '2024-02-29',
      '2024-02-29 01:00:00.5',
      '2024-02-29 09:00:00',
      "INTERVAL '0 10:30:00' DAY TO SECOND",
      "INTERVAL '1 12:00:00' DAY TO SECOND",
      '2024-02-29 03:00:00',
    ]);
  });
});

describe('finding the table', () => {
  const BOOK = workbookOf(
    {
      Old: [[0]],
      Blank: [],
      "Ann's 1": [
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ],
      Last: [[10]],
    },
    { hidden: ['Old'] },
  );

  it('reads the first visible sheet with data, and names the others', async () => {
    expect((await read(BOOK)).notices).toMatch(/"Ann's 1" was read.*data in "Last", "Old" \(hidden\) \(option sheet/);
    expect((await read(workbookOf({ Data: [[1]], Blank: [] }))).notices).toBe('');
  });

  it.each([
    [{ sheet: 'LAST' }, [[10]]],
    [{ sheet: 0 }, [[0]]],
    [{ dataAddress: 'Last' }, [[10]]],
    [{ dataAddress: '3!A1' }, [[10]]],
    [{ dataAddress: "'Ann''s 1'!$B$2:C2" }, [[5, 6]]],
    [{ sheet: 2, range: 'B3' }, [[8, 9]]],
    [{ sheet: 2, range: 'b:b' }, [[2], [5], [8]]],
    [{ sheet: 2, range: '2:3', skipRows: 1 }, [[7, 8, 9]]],
  ])('obeys %j', async (options, rows) => {
    expect(await read(BOOK, options)).toMatchObject({ rows, notices: '' });
  });

  it.each([
    [{ sheet: 'Nope' }, /no sheet "Nope".*"Old" \(hidden\), "Blank", "Ann's 1", "Last"/],
    [{ sheet: 4 }, /no sheet "4"/],
    [{ sheet: 'Blank' }, /no data to read in the sheet "Blank"/],
    [{ range: 'C3:A1' }, /not a range/],
    [{ dataAddress: 'Table1[#All]' }, /not a range/],
    [{ sheet: 'Old', range: 'Last!A1' }, /two sheets/],
  ])('refuses %j', async (options, message) => {
    await expect(read(BOOK, options)).rejects.toThrow(message);
  });

  it("says when a sheet's name is another's position", async () => {
    expect(await read(workbookOf({ 1: [['first']], B: [['second']] }), { sheet: 1 })).toMatchObject({
      rows: [['first']],
      notices: expect.stringMatching(/named "1" was read, not "B"/),
    });
  });

  it.each([
    ['a title', [['Sales']], /skipped 1 title row above row 2, from "Sales" \(option skipRows: 1\)/],
    ['titles and a gap', [['Sales'], [], [2024], []], /skipped 2 title rows above row 5/],
    ['empty rows', [[], []], /^$/],
  ])('skips %s above a header', async (_, above, notice) => {
    const shifted = TABLE.map((row) => [null, ...row]);
    expect(await readRows([...above, ...shifted], HEADER)).toMatchObject({
      names: TABLE[0],
      rows: DATA,
      notices: expect.stringMatching(notice),
    });
  });

  it('takes no record with nulls for a title', async () => {
    const rows = [
      ['Ann', null, null],
      ['Bo', 1, 2],
      ['Cy', 3, 4],
    ];
    expect((await readRows(rows)).rows).toEqual(rows);
    expect(
      (
        await readRows(
          [
            [null, 'value'],
            ['a', 'b'],
            ['c', 1],
          ],
          HEADER,
        )
      ).names,
    ).toEqual(['_c0', 'value']);
  });

  it('lets an option or a schema outrank a guess at titles', async () => {
    const titled = [['Sales'], ...TABLE];
    for (const options of [{ skipRows: 0 }, { range: 'A1' }])
      expect((await readRows(titled, { ...HEADER, ...options })).names).toEqual(['Sales', '_c1', '_c2']);
    const kept = await readRows(titled, { schema: 'a string, b string, c string' });
    expect([kept.rows.length, kept.notices]).toEqual([4, expect.stringMatching(/nothing was skipped/)]);
    expect((await readRows(titled, { ...HEADER, schema: 'id int, name string, amount double' })).rows).toEqual(DATA);
  });

  it('names columns as Spark does', async () => {
    expect(
      (
        await readRows(
          [
            ['a', 'A', null, 2024],
            [1, 2, 3, 4],
          ],
          HEADER,
        )
      ).names,
    ).toEqual(['a0', 'A1', '_c2', '2024']);
  });
});

describe('a given schema', () => {
  const ROWS = [
    [1, '<c><v>1.1000000000000001</v></c>', styled(45_351)],
    [' 2 ', '2.25', '2024-03-01'],
    [1.5, '1,5', 45_351],
    [4, null, null, 'extra'],
  ];
  const readWith = (options) =>
    readRows(ROWS, { schema: 'n int, d decimal(20,18), day date', ...options }, { formats: [14] });
  const GOOD = [
    ['1', '1.100000000000000000', '2024-02-29'],
    ['2', '2.250000000000000000', '2024-03-01'],
  ];

  it('converts cells, and treats the rest as the mode says', async () => {
    expect(await readWith({})).toMatchObject({
      texts: [...GOOD, [null, null, null], ['4', null, null]],
      notices: expect.stringMatching(/2 rows are malformed.*"1.5" at A3, in n, is no INT/),
    });
    expect((await readWith({ mode: 'DROPMALFORMED' })).texts).toEqual(GOOD);
    await expect(readWith({ mode: 'FAILFAST', skipRows: 3 })).rejects.toThrow(/"extra" at D4 is beyond the schema/);
  });

  it('keeps the text of a malformed row', async () => {
    const { rows } = await readWith({ schema: 'n int, d double, day date, _corrupt_record string' });
    expect(rows.map((row) => row[3])).toEqual([null, null, '1.5,1,5,45351', '4,,,extra']);
  });

  it('does not give a date as its serial number', async () => {
    expect((await readRows([[styled(45_351)]], { schema: 'n double' }, { formats: [14] })).rows).toEqual([[null]]);
  });
});

describe('several files', () => {
  it('widens types over all, finds partitions, and passes over lock files', async () => {
    const folder = folderWith({
      'year=1/a.xlsx': workbookOf({ Data: [['n'], [1]] }),
      'year=1/~$a.xlsx': '\x03Ann',
      'year=2/b.xlsx': workbookOf({ Data: [['n'], [2.5]] }),
    });
    expect(await contentsOf(spark.read.excel(folder, HEADER))).toMatchObject({
      types: ['double', 'int'],
      rows: [
        [1, 1],
        [2.5, 2],
      ],
      notices: '',
    });
  });

  it('tells of headers that differ, and does not shift an empty first column', async () => {
    const folder = folderWith({
      'a.xlsx': workbookOf({
        Data: [
          ['x', 'y'],
          [1, 2],
        ],
      }),
      'b.xlsx': workbookOf({
        Data: [
          ['y', 'x'],
          [null, 3],
        ],
      }),
    });
    expect((await contentsOf(spark.read.excel(`${folder}/*.xlsx`, HEADER))).notices).toMatch(
      /header of b.xlsx is "y,x"/,
    );
    expect(await valuesOf(spark.read.excel(folder, { skipRows: 1 }))).toEqual([
      [1, 2],
      [null, 3],
    ]);
  });

  it('sees a file that has changed', async () => {
    const path = fileWith(workbookOf({ Data: TABLE }));
    const frame = spark.read.excel(path, HEADER);
    await frame.count();
    writeFileSync(path, workbookOf({ Other: [[], ...TABLE.slice(0, 2).map((row) => [null, ...row])] }));
    expect(await valuesOf(frame)).toEqual([DATA[0]]);
  });

  it.each(['excel', 'XLSX', 'com.crealytics.spark.excel', 'dev.mauch.spark.excel'])('has the name %s', async (name) => {
    expect(await valuesOf(spark.read.format(name).load(fileWith(workbookOf({ Data: DATA }))))).toEqual(DATA);
  });
});

describe('what is no sound workbook', () => {
  function compoundFile(stream) {
    const bytes = Buffer.alloc(1536);
    bytes.write('d0cf11e0a1b11ae1', 'hex');
    bytes.writeUInt16LE(9, 30);
    bytes.writeUInt32LE(1, 48);
    bytes.write(stream, 1152, 'utf16le');
    return bytes;
  }
  const withSheet = (xml) => workbookOf({ Data: xml });
  /** A workbook whose directory states another size for a part. */
  function stating(part, size) {
    const bytes = workbookOf({ Data: TABLE });
    bytes.writeUInt32LE(size, bytes.lastIndexOf(part) - 22);
    return bytes;
  }
  const stored = zipOf(workbookParts({ Data: TABLE }), 0);

  it.each([
    ['an empty file', '', /is empty/],
    ['CSV', 'a,b\n1,2\n', /text, such as CSV.*read.csv/],
    ['UTF-16 text', Buffer.from('\ufeffa\tb\n', 'utf16le'), /text, such as CSV/],
    ['HTML', '\n<html><body><table>', /HTML page/],
    ['XML 2003', '<?xml version="1.0"?><Workbook><Table>', /XML Spreadsheet 2003/],
    ['.xls', compoundFile('Workbook'), /97-2003 workbook \(.xls\)/],
    ['an encrypted workbook', compoundFile('EncryptedPackage'), /encrypted workbook/],
    ['.xlsb', zipOf({ 'xl/workbook.bin': '' }), /\.xlsb/],
    ['.ods', zipOf({ 'content.xml': '' }), /\.ods/],
    ['another zip', zipOf({ 'a.csv': '' }), /zip archive, not a workbook/],
    ['half a file', stored.subarray(0, 900), /damaged or cut short/],
    ['a changed byte', Buffer.from(stored.toString('latin1').replace('1.5', '7.5'), 'latin1'), /checksum/],
    ['half a sheet', withSheet(sheetXml(TABLE).slice(0, -24)), /end of file/],
    ['a missing string', withSheet([['<c t="s"><v>3</v></c>']]), /cell A1 has "3"/],
    ['rows out of order', withSheet(['<row r="2"/>', '<row r="2"/>']), /row 2 is out of order/],
    ['a cell twice', withSheet([['<c r="A1"/>', '<c r="A1"/>']]), /A1 is out of order/],
    ['a cell outside the sheet', withSheet([['<c r="XFE1"/>']]), /outside the sheet/],
    ['entities', withSheet(`<!DOCTYPE a [<!ENTITY b "c">]>${sheetXml(TABLE)}`), /document type/],
    ['deep nesting', withSheet('<a>'.repeat(200)), /nest more than 100/],
    ['an endless text', withSheet(`<a>${'x'.repeat(2e6)}</a>`), /more than 1,000,000 characters/],
    ['an endless comment', withSheet(`<a><!--${'<'.repeat(2e6)}`), /more than 1,000,000 characters/],
    [
      'endless sheets',
      zipOf({ 'xl/workbook.xml': `<workbook>${'<sheet/>'.repeat(70_000)}` }),
      /more than 65,535 parts/,
    ],
    ['a zip bomb', stating('xl/sheet0.xml', 2e9), /unpacks to 2,001 MB, as a zip bomb/],
    ['a size that is too small', stating('xl/sheet0.xml', 10), /damaged/],
    ['a stray cell', withSheet([[1], '<row><c r="XFD1048576"><v>1</v></c></row>']), /XFD1048576.*option range/],
  ])('refuses %s', async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toMatchObject({ name: 'SparkError', message: expect.stringMatching(message) });
  });

  it('gives rows or an error of its own, whatever is cut from the XML', async () => {
    const rows = [...TABLE, [styled(45_351), '<c r="B4" t="s"><v>0</v></c>', '<c t="d"><v>2024-01-01</v></c>']];
    const parts = workbookParts({ Data: rows }, { formats: ['yyyy'], strings: ['<t>a</t>'] });
    const cuts = fc.tuple(fc.constantFrom(...Object.keys(parts)), fc.nat(), fc.integer({ min: 1, max: 12 }));
    const survives = fc.asyncProperty(cuts, async ([name, at, length]) => {
      const start = at % parts[name].length;
      const changed = parts[name].slice(0, start) + parts[name].slice(start + length);
      await read(zipOf({ ...parts, [name]: changed })).catch((error) => expect(error.name).toBe('SparkError'));
    });
    await fc.assert(survives, { seed: 1, numRuns: 150 });
  });
});

describe('writing', () => {
  async function roundTrip(frame, options = HEADER) {
    const path = newPath();
    const { notices } = await withNotices(() => frame.write.excel(path, options));
    expect(await contentsOf(spark.read.excel(path, options))).toEqual(await contentsOf(frame));
    return { notices: notices.join('\n'), xml: strFromU8(unzipSync(readFileSync(path))['xl/worksheets/sheet1.xml']) };
  }

  it.each([true, false])('reads back every type and rows of nulls, with header %s', async (header) => {
    const frame =
      spark.sql(`SELECT v.* FROM range(4) LEFT JOIN (SELECT CAST(NULL AS INT), 1Y, 2S, 3, 4L, 1.1F, 0.1D + 0.2D, -0.0D,
      1.50, 1000000000000000000L, true, '00123', '', DATE'1900-02-28', TIMESTAMP'2024-02-29 10:11:12.123456',
      TIMESTAMP_NTZ'1950-01-02 00:00:00', INTERVAL '1 02:03:04.5' DAY TO SECOND, INTERVAL 3 HOURS, NULL) v ON id = 1 ORDER BY id`);
    const names = (await frame.columns()).map((_, index) => `_c${index}`);
    expect((await roundTrip(frame.toDF(...names), { header })).notices).toBe('');
  });

  it('reads back a frame with no rows', async () => {
    await roundTrip(spark.sql('SELECT 1.5 AS a WHERE false'));
  });

  it('keeps any text as text', async () => {
    const tricky = [
      '=1+1',
      ' a ',
      '\r\n\t\0\x1f',
      '_x0041_',
      '_x0041\x01',
      '_x005F_',
      '<&>"]]>',
      '\uffff😀',
      'x'.repeat(32_767),
    ];
    const texts = [...tricky, ...fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 300 })];
    const { xml } = await roundTrip(
      spark.createDataFrame(
        texts.map((text) => [text]),
        ['=a <b>'],
      ),
    );
    expect(xml).not.toMatch(/<f>|<v>/);
  });

  it('keeps any double, and any timestamp', async () => {
    const micros = fc.bigInt({ min: -3_000_000_000_000_000n, max: 9_000_000_000_000_000n });
    const rows = fc.sample(fc.tuple(fc.double(), fc.float(), micros), { seed: 1, numRuns: 1000 });
    const frame = spark.createDataFrame(rows, 'd double, f float, m bigint');
    await roundTrip(frame.selectExpr('*', 'timestamp_micros(m) AS t'), { header: true, timeZone: 'America/Chicago' });
  });

  it.each([
    ['9007199254740993L', /"9007199254740993" at A2. Excel keeps 15 digits/],
    ['1234567890.1234567', /15 digits/],
    ["double('NaN')", /no NaN/],
    ["float('-Infinity')", /infinity/],
    ["DATE'1899-12-31'", /1900 to 9999/],
    ["DATE'+10000-01-01'", /1900 to 9999/],
    ["TIMESTAMP_NTZ'1850-01-01 01:02:03.5'", /1900 to 9999/],
    ["TIMESTAMP'2023-11-05 07:30:00Z'", /clocks go back/],
    ['INTERVAL -1 DAY', /negative/],
    ["INTERVAL '1-2' YEAR TO MONTH", /no such type/],
  ])('writes %s as text, and says so', async (value, notice) => {
    const { notices, xml } = await roundTrip(spark.sql(`SELECT ${value} AS v`), {
      header: true,
      timeZone: 'America/Chicago',
    });
    expect(notices).toMatch(notice);
    expect(xml).not.toContain('<v>');
  });

  it('reads back a sheet that would pack as well as a zip bomb', async () => {
    const path = newPath();
    await spark.range(2100).selectExpr("repeat('x', 32000) AS s").write.excel(path);
    expect(await spark.read.excel(path, HEADER).count()).toBe(2100);
  });

  it.each([
    ["SELECT repeat('x', 32768) AS s", {}, /32,767 characters.*`s` has 32,768 in row 2/],
    ['SELECT NULL AS n FROM range(1048576)', {}, /holds 1,048,576 rows/],
    ['SELECT array(1) AS a', {}, /Excel cannot hold `a`/],
    ["SELECT X'00' AS b", {}, /Excel cannot hold `b`/],
    ["SELECT raise_error('midway') AS s", {}, /midway/],
    ['SELECT 1 AS a', { sheet: 'a/b' }, /cannot name a sheet/],
    ['SELECT 1 AS a', { dataAddress: 'B2' }, /written from A1/],
    ['SELECT 1 AS a, 2 AS b', { partitionBy: 'a' }, /no partitions/],
    ['SELECT 1 AS a', { mode: 'append' }, /cannot be appended/],
    ['SELECT 1 AS a', { mode: 'error' }, /exists/],
  ])('refuses %s with %j, and leaves the old file', async (query, options, message) => {
    const folder = folderWith({ 'out.xlsx': 'old' });
    const path = join(folder, 'out.xlsx');
    await expect(spark.sql(query).write.excel(path, { mode: 'overwrite', ...options })).rejects.toThrow(message);
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.xlsx'], 'old']);
  });

  withLinks(it)('obeys save modes, and may overwrite the file that it reads, through a link', async () => {
    const folder = folderWith({ 'other.txt': '' });
    const path = join(folder, 'new/out.xlsx');
    const link = join(folder, 'link.xlsx');
    await spark.range(2).write.excel(path, 'append');
    await spark.range(9).write.excel(path, 'ignore');
    symlinkSync(path, link);
    await spark.read.excel(link, HEADER).selectExpr('id + 1').write.excel(link, 'overwrite', { sheet: 'R&D' });
    expect(await valuesOf(spark.read.excel(path, { header: true, sheet: 'R&D' }))).toEqual([[1], [2]]);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    await expect(spark.range(1).write.excel(folder, 'overwrite')).rejects.toThrow(/is a folder/);
    expect(readdirSync(folder)).toEqual(['link.xlsx', 'new', 'other.txt']);
  });
});

describe('Stop', () => {
  it('ends a read between two passes', async () => {
    const frame = spark.read.excel(fileWith(workbookOf({ Data: [['Title'], ...TABLE] })), HEADER);
    const stop = new AbortController();
    const sink = output();
    setOutput({ ...sink, notice: () => stop.abort() });
    try {
      await expect(alsoStoppedBy(stop.signal, () => frame.schema())).rejects.toMatchObject({
        condition: 'OPERATION_CANCELED',
      });
    } finally {
      setOutput(sink);
    }
  });

  it('ends a write, and leaves nothing', async () => {
    const folder = folderWith();
    const stop = new AbortController();
    spark.udf.register('stop_at', (id) => (id === 5000 && stop.abort(), id), 'bigint');
    const write = () => spark.range(10_000).selectExpr('stop_at(id) AS id').write.excel(join(folder, 'out.xlsx'));
    await expect(alsoStoppedBy(stop.signal, write)).rejects.toMatchObject({ condition: 'OPERATION_CANCELED' });
    // The cell hears of Stop at once, and the staged file goes after that.
    await vi.waitFor(() => expect(readdirSync(folder)).toEqual([]), 30_000);
  });
});
