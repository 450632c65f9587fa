// Mends what axe-core finds in the markup of TypeDoc's default theme.

/* global document, MutationObserver, window */

/** Runs in the page. The menu puts a module's link inside the button that unfolds it. */
function moveLinksOutOfButtons() {
  const menu = document.querySelector('#tsd-nav-container');
  const move = () => {
    for (const link of menu.querySelectorAll('summary a')) {
      const list = link.closest('details').querySelector('ul');
      link.replaceWith(link.textContent);
      link.textContent = 'Overview';
      list.prepend(document.createElement('li'));
      list.firstChild.append(link);
    }
  };
  new MutationObserver(move).observe(menu, { childList: true });
  move();
}

/** Runs in the page. Each result of a search is an option, which may not hold a link. */
function takeLinksOutOfOptions() {
  const results = document.querySelector('#tsd-search-results');
  new MutationObserver(() => {
    for (const link of results.querySelectorAll('a[href]')) {
      const { href } = link;
      link.removeAttribute('href');
      link.removeAttribute('tabindex');
      link.addEventListener('click', ({ ctrlKey, metaKey }) =>
        window.open(href, ctrlKey || metaKey ? '_blank' : '_self'),
      );
    }
  }).observe(results, { childList: true });
}

/** Gives each heading the level of its depth, where the theme skips levels for their looks. */
function levelHeadings(html) {
  const open = [];
  return html.replace(/<h([1-6])\b/g, (tag, level) => {
    while (open.at(-1) >= level) open.pop();
    const depth = open.push(level);
    return depth === Number(level) ? tag : `${tag} aria-level="${depth}"`;
  });
}

const MENDS = [
  // Or a browser asks the host for an icon, and logs an error.
  ['</head>', '<link rel="icon" href="data:,"></head>'],
  [
    '</body>',
    () => `<script>(${moveLinksOutOfButtons})();(${takeLinksOutOfOptions})()</script></body>`,
  ],
  [/<summary[^]*?<\/summary>/g, (button) => button.replace(/<a [^>]*tsd-anchor-icon.*?<\/a>/g, '')],
  ['<div class="col-content">', '<div class="col-content" role="main">'],
  ['<div class="col-sidebar">', '<div class="col-sidebar" role="navigation" aria-label="Menus">'],
  ['<nav id="tsd-sidebar-links"', '$& aria-label="Links"'],
  ['<nav class="tsd-navigation"', '$& aria-label="Pages"'],
  // Markdown gives a table's corner a heading, though it is empty.
  [/<th><\/th>/g, '<td></td>'],
  // What scrolls sideways must be within reach of the keyboard.
  [/<(pre|table)>/g, '<$1 tabindex="0">'],
];

export const makeAccessible = (html) =>
  MENDS.reduce((text, [wrong, right]) => text.replace(wrong, right), levelHeadings(html));
