/** The page's style sheet. The canvases read their colours from its variables. */
export const STYLE = `
:root { color-scheme: light dark; --page: #f2f4f7; --card: #fff; --well: #f0f2f6; --line: #dce1e8; --grid: #1c243012;
  --text: #1c2430; --muted: #5d6879; --accent: #2560d0; --on-accent: #fff; --good: #1b7a4b; --warning: #a85b00;
  --x: #d55e00; --y: #009467; --z: #0072b2 }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f1319; --card: #181e27; --well: #222a36; --line: #2e3846; --grid: #ffffff12; --text: #e6ebf2;
    --muted: #98a4b5; --accent: #7aa9ff; --on-accent: #0f1319; --good: #5fd39a; --warning: #f2b24e;
    --x: #ff9656; --y: #45d0a0; --z: #62b8f5 }
}
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; height: 100dvh; display: flex; flex-direction: column; background: var(--page); color: var(--text);
  font: 14px/1.4 system-ui, sans-serif; font-variant-numeric: tabular-nums }
h1, h2, p, ul { margin: 0; padding: 0 }
nav, header { display: flex; align-items: center; gap: 6px; flex-wrap: wrap }
header { padding: 10px 16px; gap: 8px 12px }
header nav { margin-left: auto }
h1 { font-size: 17px; white-space: nowrap }
h1 span { color: var(--accent) }
#file { color: var(--muted); max-width: 30vw }
#file, #guess b, #question, .row span, .row small { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
#saving { font-size: 12.5px; color: var(--muted) }
#saving::before { content: '●'; margin-right: 5px }
#saving.good { color: var(--good) }
#saving.bad { color: var(--warning) }
#notes p { margin: 0 16px 10px; padding: 8px 12px; border-radius: 8px; border: 1px solid var(--warning); overflow-wrap: anywhere;
  background: color-mix(in srgb, var(--warning) 12%, var(--card)) }
.quiet, #hint, #place, small { color: var(--muted); font-size: 12.5px }

button, select, input { font: inherit; color: inherit; background: var(--card); border: 1px solid var(--line);
  border-radius: 7px; padding: 0 10px; height: 32px }
button { display: inline-flex; align-items: center; gap: 7px; cursor: pointer; white-space: nowrap; transition: background .1s }
button:hover:enabled { background: var(--well) }
button:disabled { opacity: .5; cursor: default }
button.primary, button.primary:hover:enabled { background: var(--accent); border-color: transparent; color: var(--on-accent) }
button.strong, button.strong:hover:enabled { background: var(--text); border-color: transparent; color: var(--card) }
button:is(.primary, .strong):hover:enabled { filter: brightness(1.12) }
button.icon { width: 32px; flex: none; padding: 0; justify-content: center; font-size: 16px }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px }
kbd { font: 600 11px/18px system-ui, sans-serif; min-width: 18px; padding: 0 5px; text-align: center; border-radius: 4px;
  background: color-mix(in srgb, currentColor 13%, transparent) }
.swatch { display: inline-block; width: 9px; height: 9px; border-radius: 50%; margin-right: 4px }

main { flex: 1; min-height: 0; display: grid; grid-template: auto 1fr / minmax(0, 1fr) 290px; gap: 10px; padding: 0 16px 14px }
main:has(#video:not([hidden])) { grid-template-columns: minmax(0, 1fr) clamp(290px, 30vw, 520px) }
.card { background: var(--card); border: 1px solid var(--line); border-radius: 12px; padding: 12px 14px }
#prompt { display: flex; align-items: center; gap: 8px 16px; min-height: 84px; padding-block: 8px }
#prompt > div { flex: 1 1 200px; min-width: 0 }
#prompt nav { flex-wrap: nowrap; min-width: 0 }
#prompt button { height: 38px }
#question { font-size: 19px }
#accept, #guess { min-width: 0; overflow: hidden }
#guess { display: flex; gap: 8px }
#guess b { max-width: 12em }
#guess .swatch { box-shadow: 0 0 0 1.5px var(--on-accent); margin: 0 6px 0 2px }
#timeline { display: flex; flex-direction: column; gap: 8px; overflow: hidden auto }
#timeline nav > span { margin-left: auto }
#timeline nav:last-child { position: sticky; bottom: -12px; margin-bottom: -12px; padding: 4px 0 12px; background: var(--card) }
#recordings { min-width: 0; flex: 0 1 340px; text-overflow: ellipsis }
#overview { width: 100%; height: 36px; flex: none; cursor: pointer; touch-action: pan-y }
#stage { position: relative; flex: 1 0 auto; display: flex; padding-top: 60px; cursor: crosshair; user-select: none; touch-action: pan-y }
#lanes, #plots-inner { position: absolute; inset: 0; width: 100%; height: 100% }
#plots { position: relative; flex: 1; pointer-events: none }
.uplot, .u-wrap { position: relative }
.u-over, .u-under, .u-axis, .u-select { position: absolute }
.uplot canvas { display: block; position: relative; width: 100%; height: 100% }
.key { position: absolute; top: 6px; left: 58px; padding: 0 6px; border-radius: 5px; font-size: 11.5px; color: var(--muted);
  background: color-mix(in srgb, var(--card) 80%, transparent) }
.key b { color: var(--text); margin-right: 6px }
.key .swatch { width: 10px; height: 3px; border-radius: 2px; margin: 0 3px 3px 9px }

aside { grid-area: 1 / 2 / 3; display: flex; flex-direction: column; gap: 10px; overflow-y: auto }
aside h2, #keys h2 { display: flex; align-items: center; justify-content: space-between; font-size: 14px; margin-bottom: 6px }
aside h2 button { height: 26px; padding: 0 4px 0 8px; font-weight: 400; font-size: 12.5px }
li { display: flex; list-style: none }
li button { border-color: transparent; height: auto; min-height: 28px }
li .icon { color: var(--muted); width: 26px; font-size: 14px }
.row { flex: 1; min-width: 0; padding: 2px 4px; text-align: left }
.row span { flex: 1 }
.row kbd { color: #fff; min-width: 20px; line-height: 20px }
#classes, #doubts { max-height: 40dvh; overflow-y: auto }
#doubts .row > span { white-space: normal; overflow-wrap: anywhere }
#doubts small { display: block }
#score { color: var(--muted) }
#score b { font-size: 28px; color: var(--text); margin-right: 8px }
#history { display: block; width: 100%; height: 48px; margin: 4px 0 6px; background: var(--well); border-radius: 6px }
video { display: block; width: 100%; max-height: 40dvh; border-radius: 6px; background: #000 }
video.outside { opacity: .25 }
#video-note { margin: 6px 0 }

#toast { position: fixed; bottom: 64px; left: 50%; translate: -50%; width: max-content; max-width: 90vw; padding: 9px 14px;
  border-radius: 8px; background: var(--text); color: var(--card); pointer-events: none; overflow-wrap: anywhere }
dialog { background: var(--card); color: inherit; border: 1px solid var(--line); border-radius: 14px; padding: 18px;
  box-shadow: 0 16px 50px #0005 }
dialog::backdrop { background: #0f131940 }
#naming { margin-top: 48px; width: 340px }
#naming form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 10px }
#naming label { font-weight: 600; overflow-wrap: anywhere }
#naming nav, #help form { display: flex; justify-content: end }
#help { width: 760px }
#keys { columns: 280px; column-gap: 36px }
#keys section { break-inside: avoid; padding-bottom: 14px }
#keys p { display: flex; justify-content: space-between; gap: 12px; padding: 2px 0 }
#keys span { display: flex; align-items: start; gap: 4px; white-space: nowrap }
#report[open] { width: 1140px; height: 100%; display: flex; flex-direction: column; gap: 10px }
#report nav { justify-content: space-between }
iframe { flex: 1; border: 0; border-radius: 8px; background: #fff }

@media (max-width: 860px) {
  body { height: auto }
  header { padding: 10px }
  main, main:has(#video:not([hidden])) { display: flex; flex-direction: column; padding: 0 10px 10px }
  #prompt { flex-wrap: wrap; align-content: space-between; min-height: 136px }
  #prompt > div { flex-basis: 100% }
  #recordings { flex: 1 1 0 }
  #timeline { padding: 10px 10px 10px 6px }
  #timeline nav > span { flex-basis: 100% }
  #stage { min-height: 330px }
}
@media (max-width: 480px) { nav kbd { display: none } }
`;
