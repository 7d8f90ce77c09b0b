// Printing: the whole drawing, cut into sheets if its type would be too small on one.
const SHEET = { x: 510, y: 660 }; // in points, which both A4 and Letter hold
const [LEAST_POINTS, MOST_POINTS] = [7.2 / 14, 10 / 14]; // to the drawing's unit
const OVERLAP = 110; // in the drawing's units: enough that a box lies whole on some sheet
// A sheet gets only what lies on it. The drawing can be measured only while it is on the screen.
const pieces = [...svg.querySelectorAll(":scope > :is(g, text, path)")].map((x) => [x, x.getBBox()]);
const meets = (from, size, { start, length }) => from < start + length && start < from + size;

function makeSheets() {
  const scale = clamp(Math.min(SHEET.x / whole.x, SHEET.y / whole.y), LEAST_POINTS, MOST_POINTS);
  const [across, down] = [..."xy"].map((axis) => {
    const count = Math.ceil((whole[axis] - OVERLAP) / (SHEET[axis] / scale - OVERLAP) - 1e-6) || 1;
    const step = (whole[axis] - OVERLAP) / count;
    return Array.from({ length: count }, (_, k) => ({ start: k * step, length: step + OVERLAP }));
  });
  const sheets = emptied("sheets");
  down.forEach((y, row) => across.forEach((x, column) => {
    const shown = pieces.filter(([, box]) => meets(box.x, box.width, x) && meets(box.y, box.height, y));
    if (!shown.length) return;
    const sheet = make("figure", "", sheets);
    if (across.length * down.length > 1) {
      const place = `row ${row + 1} of ${down.length}, column ${column + 1} of ${across.length}`;
      make("figcaption", `Part of the drawing: ${place}`, sheet);
    }
    const part = sheet.appendChild(svg.cloneNode());
    part.append(...shown.map(([piece]) => piece.cloneNode(true)));
    part.setAttribute("viewBox", [x.start, y.start, x.length, y.length].join(" "));
    part.style = `width: ${x.length * scale}pt; height: ${y.length * scale}pt`;
  }));
}

const followMedium = (isPrint) => (isPrint ? makeSheets() : emptied("sheets"));
window.onbeforeprint = () => followMedium(true);
window.onafterprint = () => followMedium(matchMedia("print").matches);
matchMedia("print").onchange = ({ matches }) => followMedium(matches);
