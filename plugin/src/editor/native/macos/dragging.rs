//! Dragging a file out.

use std::path::Path;

use objc2::rc::Retained;
use objc2::runtime::{NSObject, NSObjectProtocol, ProtocolObject};
use objc2::{AnyThread, MainThreadOnly, define_class, msg_send};
use objc2_app_kit::{
    NSDragOperation, NSDraggingContext, NSDraggingItem, NSDraggingSession, NSDraggingSource,
    NSEvent, NSEventModifierFlags, NSEventType, NSImage, NSView,
};
use objc2_foundation::{NSArray, NSData, NSPoint, NSProcessInfo, NSRect, NSString, NSURL};

use crate::editor::native::failure::Failure;

const PICTURE: &[u8] = include_bytes!("drag.png");

define_class!(
    // It has no name of its own: a fixed one would clash with our other bundle's in the same host.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    struct Source;

    unsafe impl NSObjectProtocol for Source {}

    unsafe impl NSDraggingSource for Source {
        #[unsafe(method(draggingSession:sourceOperationMaskForDraggingContext:))]
        fn offered(&self, _: &NSDraggingSession, _: NSDraggingContext) -> NSDragOperation {
            NSDragOperation::Copy
        }
    }
);

pub fn start(view: &NSView, file: &Path) -> Result<(), Failure> {
    let window = view.window().ok_or("the editor is in no window")?;
    let pointer = window.mouseLocationOutsideOfEventStream();
    // A frame is drawn between events, so there is no mouse event to pass on.
    let event = NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
        NSEventType::LeftMouseDragged,
        pointer,
        NSEventModifierFlags::empty(),
        NSProcessInfo::processInfo().systemUptime(),
        window.windowNumber(),
        None,
        0,
        1,
        1.0,
    )
    .ok_or("the system made no mouse event")?;

    let picture = NSImage::initWithData(NSImage::alloc(), &NSData::with_bytes(PICTURE));
    let picture = picture.ok_or("the system made no picture")?;
    let (centre, size) = (view.convertPoint_fromView(pointer, None), picture.size());
    let corner = NSPoint::new(centre.x - size.width / 2.0, centre.y - size.height / 2.0);
    let path = file.to_str().ok_or("its path is not Unicode")?;
    let url = NSURL::fileURLWithPath(&NSString::from_str(path));
    let item = NSDraggingItem::initWithPasteboardWriter(
        NSDraggingItem::alloc(),
        ProtocolObject::from_ref(&*url),
    );
    // SAFETY: an image is one of the contents that an item takes, and `init` is NSObject's.
    let source: Retained<Source> = unsafe {
        item.setDraggingFrame_contents(NSRect::new(corner, size), Some(&picture));
        msg_send![Source::alloc(view.mtm()), init]
    };
    let items = NSArray::from_retained_slice(&[item]);
    view.beginDraggingSessionWithItems_event_source(
        &items,
        &event,
        ProtocolObject::from_ref(&*source),
    );
    Ok(())
}
