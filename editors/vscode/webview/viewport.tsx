// The area that holds the pictures, and zooms and pans by mouse and keyboard.

import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Zooming } from "./toolbar";

/** In pixels: how far the pointer moves before a click becomes a drag, and how far a key pans. */
const DRAG = 4;
const PAN = 80;
/** A touchpad sends many small turns of the wheel, and this much makes one step of zoom. */
const NOTCH = 50;

const ZOOM_KEYS: Record<string, Zooming> = { "+": "in", "=": "in", "-": "out", "0": "reset" };
const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [-PAN, 0],
  ArrowRight: [PAN, 0],
  ArrowUp: [0, -PAN],
  ArrowDown: [0, PAN],
};

interface Props {
  children: ComponentChildren;
  onZoom: (zooming: Zooming) => void;
  onResize: (width: number) => void;
}

export function Viewport({ children, onZoom, onResize }: Props) {
  const area = useRef<HTMLDivElement>(null);
  const drag = useRef({ x: 0, y: 0, isPressed: false, hasMoved: false });
  const turned = useRef(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      // A hidden tab has no width.
      if (entry && entry.contentRect.width > 0) {
        onResize(entry.contentRect.width);
      }
    });
    if (area.current) {
      observer.observe(area.current);
    }
    return () => {
      observer.disconnect();
    };
  }, []);
  return (
    <div
      class="viewport"
      ref={area}
      onKeyDown={(event) => {
        const zooming = event.ctrlKey || event.metaKey ? undefined : ZOOM_KEYS[event.key];
        const pan = event.shiftKey ? PAN_KEYS[event.key] : undefined;
        if (zooming) {
          onZoom(zooming);
        } else if (pan) {
          event.preventDefault();
          event.currentTarget.scrollBy(...pan);
        }
      }}
      onWheel={(event) => {
        if (event.ctrlKey || event.metaKey) {
          event.preventDefault();
          turned.current += event.deltaY;
          if (Math.abs(turned.current) >= NOTCH) {
            onZoom(turned.current < 0 ? "in" : "out");
            turned.current = 0;
          }
        }
      }}
      onPointerDown={({ clientX: x, clientY: y, button, target, currentTarget }) => {
        // The area itself is hit on its scroll bars.
        drag.current = { x, y, isPressed: button === 0 && target !== currentTarget, hasMoved: false };
      }}
      onPointerMove={({ clientX: x, clientY: y, buttons, pointerId, currentTarget }) => {
        const from = drag.current;
        if (from.isPressed && buttons === 1 && (from.hasMoved || Math.hypot(x - from.x, y - from.y) > DRAG)) {
          // With the pointer captured, letting go is no click on a step.
          currentTarget.setPointerCapture(pointerId);
          currentTarget.scrollBy(from.x - x, from.y - y);
          drag.current = { x, y, isPressed: true, hasMoved: true };
        }
      }}
    >
      {children}
    </div>
  );
}
