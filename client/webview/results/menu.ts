import { element, onKeys } from './dom';

export type MenuItem = { label: string; keys?: string; run(): unknown } | 'separator';

export function showMenu(at: HTMLElement | { x: number; y: number }, items: (MenuItem | false)[]): void {
  const opener = document.activeElement as HTMLElement | null;
  const menu = element('div.menu', { role: 'menu' });
  const buttons: HTMLElement[] = [];
  let open = true;

  function close(refocus = true): void {
    if (!open) return;
    open = false;
    menu.remove();
    if (refocus) opener?.focus();
  }

  for (const item of items) {
    if (item === 'separator') menu.append(element('div.separator', { role: 'separator' }));
    if (!item || item === 'separator') continue;
    const keys = navigator.userAgent.includes('Mac') ? item.keys?.replace('Ctrl', 'Cmd') : item.keys;
    const button = element(
      'button',
      { role: 'menuitem', tabIndex: -1 },
      item.label,
      keys && element('kbd', { ariaHidden: 'true' }, keys),
    );
    button.onclick = () => {
      close();
      item.run();
    };
    button.onmousemove = () => button.focus({ preventScroll: true });
    buttons.push(menu.appendChild(button));
  }
  const step = (by: number) => () =>
    buttons.at((buttons.indexOf(document.activeElement as HTMLElement) + by) % buttons.length)?.focus();
  onKeys(menu, {
    ArrowDown: step(1),
    ArrowUp: step(-1),
    Home: () => buttons[0]?.focus(),
    End: () => buttons.at(-1)?.focus(),
    Escape: close,
    Tab: close,
  });
  menu.addEventListener(
    'focusout',
    ({ relatedTarget }) => menu.contains(relatedTarget as Node) || close(false),
  );
  document.body.append(menu);
  const box = at instanceof HTMLElement ? at.getBoundingClientRect() : { left: at.x, bottom: at.y };
  menu.style.left = `${Math.max(2, Math.min(box.left, innerWidth - menu.offsetWidth - 4))}px`;
  menu.style.top = `${Math.max(2, Math.min(box.bottom, innerHeight - menu.offsetHeight - 4))}px`;
  buttons[0]?.focus();
}
