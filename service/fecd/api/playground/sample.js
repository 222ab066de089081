// A picture to scratch. It is a BMP, which shows its damage where a compressed one would not open.
const [WIDTH, HEIGHT, HEADER] = [640, 400, 54];

function paint() {
  const pen = new OffscreenCanvas(WIDTH, HEIGHT).getContext("2d");
  const disc = (x, y, radius, fill) => {
    pen.fillStyle = fill;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  };
  const sky = pen.createLinearGradient(0, 0, WIDTH, HEIGHT);
  sky.addColorStop(0, "#16254f");
  sky.addColorStop(1, "#1c7f83");
  disc(0, 0, WIDTH + HEIGHT, sky);
  for (let i = 1; i < 70; i++)
    disc((i * i * 97) % WIDTH, (i * i * i * 31) % 397, 1 + (i % 3) / 3, "#fff");
  const rings = (from) => {
    for (const [radius, width] of [
      [170, 22],
      [205, 26],
      [232, 8],
    ]) {
      Object.assign(pen, { lineWidth: width / 2, strokeStyle: "#f6e3bd" });
      pen.beginPath();
      pen.ellipse(WIDTH / 2, HEIGHT / 2, radius, radius / 4, -0.3, from, from + Math.PI);
      pen.stroke();
    }
  };
  const globe = pen.createRadialGradient(280, 150, 10, WIDTH / 2, HEIGHT / 2, 125);
  globe.addColorStop(0, "#ffd68a");
  globe.addColorStop(1, "#c95f2b");
  rings(Math.PI);
  disc(WIDTH / 2, HEIGHT / 2, 112, globe);
  rings(0);
  return pen.getImageData(0, 0, WIDTH, HEIGHT).data;
}

export function samplePicture() {
  const [pixels, bytes] = [paint(), new Uint8Array(HEADER + 3 * WIDTH * HEIGHT)];
  // Sizes and offsets; a negative height puts the top row first; one plane of 24 bits.
  const fields = [bytes.length, 0, HEADER, 40, WIDTH, -HEIGHT, 1 | (24 << 16)];
  bytes.set([66, 77]);
  fields.forEach((value, j) => new DataView(bytes.buffer).setInt32(2 + 4 * j, value, true));
  for (let j = 0; j < WIDTH * HEIGHT; j++) {
    for (let c = 0; c < 3; c++) bytes[HEADER + 3 * j + c] = pixels[4 * j + 2 - c];
  }
  return new File([bytes], "saturn.bmp", { type: "image/bmp" });
}
