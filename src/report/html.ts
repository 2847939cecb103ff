// HTML in which every inserted string stays text.

export class Html {
  constructor(readonly source: string) {}
}

type Part = string | number | Html | undefined | false | readonly Part[];

function sourceOf(part: Part): string {
  if (part instanceof Html) return part.source;
  if (typeof part === 'object') return part.map(sourceOf).join('');
  if (part === undefined || part === false) return '';
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function markup(template: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(template.map((text, k) => text + sourceOf(parts[k])).join(''));
}

/** Data for the page's script. No name in it can close the element. */
export function dataElement(id: string, data: unknown): Html {
  const json = new Html(JSON.stringify(data).replaceAll('<', '\\u003c'));
  return markup`<script type="application/json" id="${id}">${json}</script>`;
}

export function section(title: string, note: string, body?: Html): Html {
  return markup`<section><h2>${title}</h2><p class="note">${note}</p>${body}</section>`;
}
