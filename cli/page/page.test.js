// The reports in the programs that read them: the page in Chromium, and the graphs in Graphviz.
// AAM names the binary, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const folder = mkdtempSync(join(tmpdir(), "aam-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * @param {string} source
 * @param {string[]} flags
 */
function analyze(source, flags, name = "main.scm") {
  writeFileSync(join(folder, name), source);
  const options = { cwd: folder, maxBuffer: 1 << 28 };
  return execFileSync(process.env.AAM ?? "aam", ["analyze", name, ...flags], options);
}

/**
 * Opens a program's page. The test fails if the page complains, or asks for anything.
 * @param {import("node:test").TestContext} context
 * @param {string} source
 * @param {string[]} flags
 */
async function open(context, source, flags = [], name = "main.scm") {
  analyze(source, ["--format", "html", "-o", "page.html", ...flags], name);
  const [page, url] = [await browser.newPage(), pathToFileURL(join(folder, "page.html")).href];
  /** @type {string[]} */
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(url);
  return page;
}

/**
 * @param {Page} page
 * @param {number} line
 * @param {string} text
 */
const mark = (page, line, text) =>
  page.locator(`[data-line="${line}"] [data-facts]`).getByText(text, { exact: true }).first();

/** @param {Page} page */
const card = (page) => page.locator("#card :is(p, li)").allTextContents();

/** @param {Page} page */
const focus = (page) =>
  page.evaluate(() => {
    const line = document.activeElement?.closest("[data-line]")?.getAttribute("data-line");
    return `${line ?? "-"} ${document.activeElement?.textContent}`;
  });

const PROGRAM = `(define (twice f x) (f (f x)))
(define (next n) (+ n 1))
(define (unused) (next 0))
(twice next 1)
(twice not #t)
(car "text")
`;

test("pointing shows values, and callees as links", async (context) => {
  const page = await open(context, PROGRAM);
  await page.locator('[data-line="1"] .variable').last().hover();
  assert.deepEqual(await card(page), ["x can hold", "#t", "number"]);
  await page.keyboard.press("Escape");
  await mark(page, 1, "(f").hover();
  assert.deepEqual(await card(page), ["This calls", "procedure not", "next (2:1)"]);
  await page.locator("#card a").click();
  assert.equal(await focus(page), "2 (define");
  assert.deepEqual(await card(page), ["next is called from", "twice (1:1)"]);
});

test("a use and an assignment show the values of their own variable", async (context) => {
  const page = await open(context, "(define x 1)\n(set! x 'a)\n(let ((x #t))\n  x)");
  await mark(page, 2, "x").focus();
  assert.deepEqual(await card(page), ["x can hold", "number", "symbol"]);
  await mark(page, 4, "x").focus();
  assert.deepEqual(await card(page), ["x can hold", "#t"]);
});

test("the keyboard reaches marks, links, errors and the graph", async (context) => {
  const page = await open(context, PROGRAM);
  const walk = [
    ["Tab", "1 (define"],
    ["ArrowRight", "1 twice"],
    ["ArrowDown", "2 next"],
    ["ArrowLeft", "2 (define"],
    ["Enter", "- twice (1:1)"],
    ["Escape", "2 (define"],
    ["Enter", "- twice (1:1)"],
    ["Enter", "1 (define"],
    ["Escape", "1 (define"],
    ["Tab", "- 6:1"],
    ["Enter", "6 (car"],
  ];
  for (const [key, expected] of walk) {
    await page.keyboard.press(key);
    assert.equal(await focus(page), expected, `after ${key}`);
  }
  assert.deepEqual((await card(page)).slice(0, 2), [
    "Certain error: car expects a pair, but gets a string",
    "a string comes from here (6:6)",
  ]);
  await page.locator("#graph a").last().focus();
  assert.equal(await page.locator(".lit").count(), 1);
  await page.keyboard.press("Enter");
  assert.equal(await focus(page), "2 (define");
});

test("dead code is dimmed and errors are marked, in light and dark", async (context) => {
  const page = await open(context, PROGRAM);
  const dead = await page.locator("main .dead").allTextContents();
  assert.equal(dead.join("").replaceAll(" ", ""), "(define(unused)(next0))");
  assert.deepEqual(await page.locator("main .certain").allTextContents(), ["(car"]);
  assert.deepEqual(await page.locator("#graph text").allTextContents(), ["top level", "twice", "next"]);
  const colours = new Set();
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    for (const locator of [mark(page, 2, "(+"), mark(page, 3, "(next"), mark(page, 6, "(car")]) {
      colours.add(await locator.evaluate((element) => getComputedStyle(element).color));
    }
  }
  assert.equal(colours.size, 6);
});

const NAME = String.raw`</script><img src=x>"\\&amp;<!--\x1b;[31m`;
const SHOWN = String.raw`</script><img src=x>"\&amp;<!--\x1b;[31m`;
const HOSTILE = `(define (|${NAME}| s) (car s)) ; </main> \u001b[2J \u202e
(|${NAME}| (if (read) '|${NAME}| "</script>\\\\"))
`;

test("hostile text stays text on the page", async (context) => {
  const page = await open(context, HOSTILE, ["--values", "constants"], '<b>"&.scm');
  const lines = await page.locator("[data-line]").allTextContents();
  assert.equal(`${lines.join("\n")}\n`, HOSTILE.replace("\u001b", "␛").replace("\u202e", "�"));
  assert.equal(await page.locator("h1").textContent(), '<b>"&.scm');
  assert.equal(await page.locator("script, img").count(), 2);
  assert.equal(await page.locator("#graph title").last().textContent(), SHOWN);
  await mark(page, 1, "s").focus();
  assert.deepEqual(await card(page), ["s can hold", "string", `'|${NAME}|`]);
});

test("hostile text stays text in Graphviz", () => {
  const long = `(define (${"x".repeat(20_000)}) 1)`;
  for (const graph of ["calls", "states"]) {
    const input = analyze(long + HOSTILE, ["--format", "dot", "--graph", graph]);
    /** @type {{objects: {_ldraw_: {text?: string}[]}[]}} */
    const drawn = JSON.parse(execFileSync("dot", ["-Tjson"], { input }).toString());
    const texts = drawn.objects.flatMap((node) => node._ldraw_.map((part) => part.text ?? ""));
    assert.ok(texts.some((text) => text.includes(SHOWN)), texts.join("\n"));
  }
});

test("a program of 10,000 lines", async (context) => {
  /** @param {number} n */
  const procedure = (n) => `(define (step${n} xs)
  (if (null? xs)
      ${n}
      (+ (step${Math.floor(n / 2)} (cdr xs)) 1)))
(step${n} (list 1 2))
`;
  const page = await open(context, Array.from({ length: 2000 }, (_, n) => procedure(n)).join(""));
  assert.equal(await page.locator("[data-line]").count(), 10_000);
  assert.equal(await page.locator("#graph a").count(), 2001);
  for (const key of ["Tab", "End", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowDown"]) {
    await page.keyboard.press(key);
  }
  assert.match(await focus(page), /^9996 /);
  await mark(page, 9999, "(step999").focus();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  assert.equal(await focus(page), "4996 (define");
  await page.waitForFunction(() => {
    const boxes = [document.activeElement, document.getElementById("card")];
    const [mark, card] = boxes.map((element) => element?.getBoundingClientRect());
    return mark && card && mark.top > 0 && Math.abs(card.top - mark.bottom) < 4 && card.top < innerHeight;
  });
});
