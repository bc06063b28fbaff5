/** A .npy file as numpy.save writes it. A complex value is [re, im]. */
export function npy(values, { type = '<f8', version = 1, fortran = false, shape = undefined } = {}) {
  const sizes = shape ?? [values.length, values[0].length, values[0][0].length];
  const lead = version === 1 ? 10 : 12;
  const text = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${sizes.join(', ')}), }`;
  const header = text.padEnd(Math.ceil((lead + text.length + 1) / 64) * 64 - lead - 1) + '\n';
  const head = Buffer.alloc(lead);
  head.write('\x93NUMPY', 'latin1');
  head[6] = version;
  head.writeUInt16LE(header.length, 8);
  const transposed = () =>
    values[0][0].map((_, channel) => values[0].map((_, user) => values.map((rows) => rows[user][channel])));
  const numbers = (fortran ? transposed() : values).flat(3);
  const width = /f4|c8/.test(type) ? 4 : 8;
  const data = Buffer.alloc(numbers.length * width);
  const write = `write${width === 4 ? 'Float' : 'Double'}${type[0] === '>' ? 'BE' : 'LE'}`;
  numbers.forEach((number, k) => data[write](number, k * width));
  return Buffer.concat([head, Buffer.from(header), data]);
}

/** The same values as a table, a millisecond apart, in order of time or of user. */
export function gainTable(values, byUser = false) {
  const cell = (value) => (Array.isArray(value) ? `(${value[0]}${value[1] < 0 ? '' : '+'}${value[1]}j)` : value);
  const rows = values.flatMap((users, time) => users.map((gains, id) => [time / 1000, id, ...gains.map(cell)]));
  if (byUser) rows.sort((a, b) => a[1] - b[1]);
  const header = ['time', 'id', ...values[0][0].map((_, k) => `g${k}`)];
  return [header, ...rows].map((row) => `${row.join()}\n`).join('');
}
