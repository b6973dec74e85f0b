//! The window library's events, as egui's input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::dpi::PhysicalPosition;
use baseview::{DropData, MouseButton, MouseEvent, ScrollDelta, WindowSize};
use egui::{
    DroppedFile, Event, HoveredFile, Key, Modifiers, MouseWheelSource, MouseWheelUnit,
    PointerButton, Pos2, RawInput, Rect, TouchPhase, ViewportId, pos2, vec2,
};
use keyboard_types::{Code, KeyState, KeyboardEvent};

const IS_MAC: bool = cfg!(target_os = "macos");

/// What has happened since the last frame.
#[derive(Default)]
pub struct Input {
    gathered: RawInput,
    pointer: Option<Pos2>,
    pressed: bool,
    modifiers: Modifiers,
}

impl Input {
    pub fn take(&mut self, size: WindowSize, seconds: f64) -> RawInput {
        let extent = vec2(size.logical.width as f32, size.logical.height as f32);
        let mut input = self.gathered.take();
        input.time = Some(seconds);
        input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, extent));
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(size.scale_factor as f32);
        input
    }

    /// Says whether it brings files.
    pub fn mouse(&mut self, event: MouseEvent, scale: f64) -> bool {
        match event {
            MouseEvent::CursorMoved {
                position,
                modifiers,
            } => {
                self.hold(modifiers);
                self.point(position, scale);
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.press(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.press(button, false, modifiers);
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.hold(modifiers);
                self.scroll(delta);
            }
            // Told that the pointer has gone, egui would give a drag no more places.
            MouseEvent::CursorLeft if !self.pressed => {
                self.pointer = None;
                self.gathered.events.push(Event::PointerGone);
            }
            MouseEvent::DragEntered { position, data, .. }
            | MouseEvent::DragMoved { position, data, .. } => {
                self.point(position, scale);
                let hovered = |path| HoveredFile {
                    path: Some(path),
                    ..HoveredFile::default()
                };
                self.gathered.hovered_files = paths(data).map(hovered).collect();
                return !self.gathered.hovered_files.is_empty();
            }
            MouseEvent::DragLeft => self.gathered.hovered_files.clear(),
            MouseEvent::DragDropped { position, data, .. } => {
                self.point(position, scale);
                self.gathered.hovered_files.clear();
                let dropped = paths(data).map(|path| Arc::new(Dropped(path)) as _);
                self.gathered.dropped_files.extend(dropped);
                return !self.gathered.dropped_files.is_empty();
            }
            _ => {}
        }
        false
    }

    pub fn forget_press(&mut self) {
        self.pressed = false;
    }

    pub fn key(&mut self, event: &KeyboardEvent, clipboard: impl FnOnce() -> Option<String>) {
        self.hold(event.modifiers);
        let (pressed, modifiers) = (event.state == KeyState::Down, self.modifiers);
        // Both libraries name keys as the web does.
        if let Some(key) = Key::from_name(&event.key.to_string()) {
            self.gathered.events.push(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: event.repeat,
                modifiers,
            });
        }
        // Windows reports AltGr, which some keyboards need for a sharp, as Ctrl and Alt.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let meaning = match (&event.key, event.code) {
            _ if !pressed => None,
            (_, Code::KeyX) if modifiers.command && is_shortcut => Some(Event::Cut),
            (_, Code::KeyC) if modifiers.command && is_shortcut => Some(Event::Copy),
            (_, Code::KeyV) if modifiers.command && is_shortcut => clipboard().map(Event::Paste),
            (_, Code::Insert) if modifiers.shift => clipboard().map(Event::Paste),
            (keyboard_types::Key::Character(text), _) if !is_shortcut => {
                Some(Event::Text(text.clone()))
            }
            _ => None,
        };
        self.gathered.events.extend(meaning);
    }

    fn point(&mut self, position: PhysicalPosition<f64>, scale: f64) {
        let at = pos2((position.x / scale) as f32, (position.y / scale) as f32);
        self.pointer = Some(at);
        self.gathered.events.push(Event::PointerMoved(at));
    }

    fn press(&mut self, button: MouseButton, pressed: bool, held: keyboard_types::Modifiers) {
        self.hold(held);
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            _ => return,
        };
        self.pressed = pressed;
        // A release outside the window must still end what the press began.
        let outside = (!pressed).then_some(pos2(-1.0, -1.0));
        if let Some(pos) = self.pointer.or(outside) {
            self.gathered.events.push(Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers: self.modifiers,
            });
        }
    }

    fn scroll(&mut self, delta: ScrollDelta) {
        let (unit, x, y) = match delta {
            ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
            ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
        };
        self.gathered.events.push(Event::MouseWheel {
            unit,
            delta: vec2(if IS_MAC { -x } else { x }, y),
            modifiers: self.modifiers,
            phase: TouchPhase::Move,
            source: MouseWheelSource::Unknown,
        });
    }

    fn hold(&mut self, held: keyboard_types::Modifiers) {
        let mac_cmd = IS_MAC && held.meta();
        let modifiers = Modifiers {
            alt: held.alt(),
            ctrl: held.ctrl(),
            shift: held.shift(),
            mac_cmd,
            command: if IS_MAC { mac_cmd } else { held.ctrl() },
        };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.gathered
                .events
                .push(Event::ModifiersChanged(modifiers));
        }
    }
}

fn paths(data: DropData) -> impl Iterator<Item = PathBuf> {
    match data {
        DropData::Files(paths) => paths.into_iter(),
        _ => Vec::new().into_iter(),
    }
}

#[derive(Debug)]
pub struct Dropped(pub PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|cause| cause.to_string())
    }
}
