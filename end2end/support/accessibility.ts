// WCAG 2.2 AA: axe for what a program can see, and a keyboard in place of the mouse.
import { expect, type Locator, type Page } from "@playwright/test";
import axe from "axe-core";

const TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
/** The rules whose result depends on the width. */
const OF_LAYOUT = ["target-size", "scrollable-region-focusable", "link-name", "td-has-header"];
const MOST_TABS = 250;

export const scriptless = new WeakSet<object>();
export const mouseless = new WeakSet<object>();

const audited = new Set<string>();

/** Its address without ids, and its title. */
async function kindOf(page: Page): Promise<string> {
  return `${new URL(page.url()).pathname.replace(/[\w-]{20,}/g, "")} ${await page.title()}`;
}

/** So that a page that a test only passes through is checked too. */
async function auditIfNew(page: Page): Promise<void> {
  // Only our pages have this link, and the business systems' do not.
  if (!audited.has(await kindOf(page)) && (await page.locator("a.skip").count()) > 0) {
    await page.waitForLoadState();
    await audit(page, await kindOf(page), true);
  }
}

/** axe needs timers, which a page without JavaScript lacks. */
export async function audit(page: Page, name: string, isWhole: boolean): Promise<void> {
  if (scriptless.has(page.context())) return;
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  audited.add(await kindOf(page));
  const runOnly: axe.RunOnly = isWhole ? { type: "tag", values: TAGS } : { type: "rule", values: OF_LAYOUT };
  const found = await page.evaluate(async (runOnly) => {
    const { violations } = await (window as unknown as { axe: typeof axe }).axe.run({ runOnly, resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
  }, runOnly);
  expect.soft(found, `axe on ${name}`).toEqual([]);
}

/** Tabs to the control, and checks that the focus shows and that nothing covers it (2.4.7, 2.4.11). */
async function reach(control: Locator): Promise<void> {
  await control.waitFor();
  const [keyboard, element] = [control.page().keyboard, await control.elementHandle()];
  if (!element) throw new Error("the control is gone");
  const isThere = (): Promise<boolean> =>
    element.evaluate((own: HTMLElement) => {
      const focused = document.activeElement;
      const isOfGroup = own instanceof HTMLInputElement && own.type === "radio" && focused?.getAttribute("name") === own.name;
      return isOfGroup || focused === own.closest("a, button, summary, input, select, textarea");
    });
  for (let tabs = 0; !(await isThere()); tabs++) {
    if (tabs === MOST_TABS) throw new Error(`Tab never reaches ${control.toString()}`);
    await keyboard.press("Tab");
  }
  const shown = await element.evaluate(() => {
    const focused = document.activeElement as HTMLElement;
    const { left, top, width, height } = focused.getClientRects()[0];
    const isSeen = [0.1, 0.5, 0.9].some((part) => focused.contains(document.elementFromPoint(left + width / 2, top + height * part)));
    return { isSeen, isMarked: getComputedStyle(focused).outlineStyle !== "none" };
  });
  expect(shown, `the focus on ${control.toString()}`).toEqual({ isSeen: true, isMarked: true });
}

/** Presses a key until the control's value is the wanted one. */
async function step(control: Locator, key: string, isDone: () => Promise<boolean>): Promise<void> {
  for (let presses = 0; !(await isDone()); presses++) {
    if (presses === 30) throw new Error(`${key} never chooses ${control.toString()}`);
    await control.page().keyboard.press(key);
  }
}

const BY_KEYBOARD = {
  async click(control: Locator): Promise<void> {
    await reach(control);
    // Unlike the bare keyboard, it waits for the navigation that the key starts.
    await control.page().locator(":focus").press("Enter");
  },
  async check(control: Locator): Promise<void> {
    await reach(control);
    await step(control, (await control.getAttribute("type")) === "radio" ? "ArrowDown" : "Space", () => control.isChecked());
  },
  async selectOption(control: Locator, wanted: string | { label: string }): Promise<void> {
    await reach(control);
    await control.page().keyboard.press("Home");
    const chosen = (): Promise<string[]> => control.evaluate((own: HTMLSelectElement) => [own.value, own.selectedOptions[0].label]);
    await step(control, "ArrowDown", async () => (await chosen()).includes(typeof wanted === "string" ? wanted : wanted.label));
  },
};

type Methods = Record<string, (this: Locator, ...given: never[]) => Promise<unknown>>;
const patched = new WeakSet<object>();

/** From now on each click is preceded by axe, and a `mouseless` context is worked by keyboard. So each task's test serves thrice. */
export function watchActions(page: Page): void {
  const methods = Object.getPrototypeOf(page.locator("html")) as Methods;
  if (patched.has(methods)) return;
  patched.add(methods);
  for (const name of ["click", "check", "selectOption", "fill", "setInputFiles"]) {
    const usual = methods[name];
    methods[name] = async function (...given) {
      if (name === "click") await this.waitFor().then(() => auditIfNew(this.page()));
      if (!mouseless.has(this.page().context())) return usual.apply(this, given);
      if (name in BY_KEYBOARD) return BY_KEYBOARD[name as keyof typeof BY_KEYBOARD](this, given[0]);
      await reach(this);
      return usual.apply(this, given);
    };
  }
}
