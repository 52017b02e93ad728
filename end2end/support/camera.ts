// Photos of a printed PDF: Poppler prints it, and the browser lays it askew on a desk.
import { execFileSync } from "node:child_process";
import type { Browser } from "@playwright/test";
import { picture, type Upload } from "./steps.ts";

export interface Pose {
  /** A CSS transform of the sheet. */
  transform: string;
  /** The centre of a made-up seal, in points of the page. */
  seal?: [number, number];
}

export function printPage(pdf: string, page: number): Buffer {
  return execFileSync("pdftoppm", ["-png", "-r", "200", "-f", `${page}`, "-l", `${page}`, pdf], { maxBuffer: 1 << 26 });
}

export async function photograph(browser: Browser, pdf: string, page: number, { transform, seal }: Pose): Promise<Upload> {
  const desk = await browser.newPage({ viewport: { width: 750, height: 1000 }, deviceScaleFactor: 2.5 });
  const stamp = seal
    ? `<b style="position: absolute; left: ${seal[0] - 59}px; top: ${seal[1] - 59}px; width: 112px; font-size: 20px; line-height: 112px;
         border: 3px solid; border-radius: 50%; color: #d8343a; text-align: center; mix-blend-mode: multiply">示例印章</b>`
    : "";
  await desk.setContent(`<body style="margin: 0; height: 1000px; display: grid; place-items: center; background: #6b4a2f">
    <div style="position: relative; transform: perspective(1400px) ${transform}; filter: blur(0.4px) sepia(0.25) brightness(0.85)">
      <img width="595" style="display: block" src="data:image/png;base64,${printPage(pdf, page).toString("base64")}">${stamp}
    </div>`);
  const buffer = await picture(desk, { type: "jpeg", quality: 80 });
  await desk.close();
  return { name: `IMG_000${page}.jpg`, mimeType: "image/jpeg", buffer };
}
