"use strict";

const INK = "#000", GREY = "#444", FAINT = "#bbb", BLUE = "#0050b0", ORANGE = "#d55e00", PURPLE = "#7b2d9b";
const KMH = 3.6;

/** A cleared canvas at the screen's own resolution, measured in CSS pixels. */
function blank(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "600 14px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/** A null among the points lifts the pen. */
function stroke(pen, points, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.beginPath();
  points.forEach((point, index) => point && pen[points[index - 1] ? "lineTo" : "moveTo"](...point));
  pen.stroke();
}

function write(pen, text, x, y, colour = INK, align = "left") {
  Object.assign(pen, { fillStyle: colour, textAlign: align });
  pen.fillText(text, x, y);
}
