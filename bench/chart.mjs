const WIDTH = 640;
const LABELS = 100;
const ROW = 30;

/** A race's results as an SVG bar chart, on a white card so that it reads on any page. */
export function barChart(title, results) {
  const rows = Object.entries(results).sort(([, a], [, b]) => a.seconds - b.seconds);
  const scale = (WIDTH - LABELS - 70) / rows.at(-1)[1].seconds;
  const bars = rows.map(([name, { seconds }], n) => {
    const [y, length] = [44 + n * ROW, Math.round(seconds * scale)];
    return [
      `<text x="${LABELS - 8}" y="${y + 15}" text-anchor="end">${name.replaceAll('`', '')}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${length}" height="20" rx="2" fill="${name === 'spellsift' ? '#17695c' : '#a9b0b7'}"/>`,
      `<text x="${LABELS + length + 8}" y="${y + 15}">${seconds.toFixed(2)}</text>`,
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${50 + rows.length * ROW}" font-family="system-ui, sans-serif" font-size="14" fill="#1d2125">
<rect width="100%" height="100%" rx="8" fill="#fff"/>
<text x="16" y="26" font-weight="600">${title}</text>
${bars.join('\n')}
</svg>
`;
}
