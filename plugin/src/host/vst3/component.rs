//! The object that a VST3 host talks to. It passes everything on to the framework's, and keeps
//! what that would throw away.

use std::sync::Arc;

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::context::{Handler, Session};
use super::pending::Pending;
use crate::host::habits::Habits;
use crate::host::link::Link;

pub struct Component<P: Vst3Plugin> {
    /// Before `inner`, so that it is dropped first if the host never calls `terminate`.
    session: Mutex<Option<Session>>,
    inner: Wrapper<P>,
    handler: Handler,
    link: Arc<Link>,
    habits: Habits,
    pending: Pending,
}

impl<P: Vst3Plugin> Class for Component<P> {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IProcessContextRequirements,
    );
}

impl<P: Vst3Plugin> Component<P> {
    pub fn new() -> Option<Self> {
        let (inner, link) = (Wrapper::new(), Link::announced()?);
        Some(Self {
            session: Mutex::default(),
            inner,
            handler: Handler::default(),
            habits: link.habits(),
            pending: Pending::default(),
            link,
        })
    }
}

macro_rules! forward {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            unsafe { $interface::$method(&self.inner, $($name),*) }
        }
    )*};
}

impl<P: Vst3Plugin> IPluginBaseTrait for Component<P> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut session = self.session.lock();
        // Some hosts initialise the object twice, as component and as controller.
        if session.is_none() {
            *session = unsafe { ComRef::from_raw(context) }
                .map(|context| Session::open(context, &self.handler, &self.link));
        }
        unsafe { self.inner.initialize(context) }
    }

    unsafe fn terminate(&self) -> tresult {
        *self.session.lock() = None;
        *self.handler.lock() = None;
        unsafe { self.inner.terminate() }
    }
}

impl<P: Vst3Plugin> IComponentTrait for Component<P> {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, index: int32, bus: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: int32, on: TBool) -> tresult;
        setActive(on: TBool) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        self.pending.forget();
        let result = unsafe { IComponentTrait::setState(&self.inner, stream) };
        if result != kResultOk {
            self.link.state_was_refused();
        }
        result
    }
}

impl<P: Vst3Plugin> IEditControllerTrait for Component<P> {
    forward! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        let result = unsafe { self.inner.setParamNormalized(id, value) };
        if result == kResultOk {
            self.pending.set(id, value);
        }
        result
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        let applied = || unsafe { self.inner.getParamNormalized(id) };
        self.pending.get(id).unwrap_or_else(applied)
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        unsafe {
            *self.handler.lock() = ComRef::from_raw(handler).and_then(|handler| handler.cast());
            self.inner.setComponentHandler(handler)
        }
    }
}

impl<P: Vst3Plugin> IAudioProcessorTrait for Component<P> {
    forward! { IAudioProcessorTrait:
        setBusArrangements(inputs: *mut SpeakerArrangement, input_count: int32, outputs: *mut SpeakerArrangement, output_count: int32) -> tresult;
        getBusArrangement(direction: BusDirection, index: int32, arrangement: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        setProcessing(on: TBool) -> tresult;
    }

    /// The framework forgets our wish to be called in silence whenever processing starts.
    unsafe fn getTailSamples(&self) -> uint32 {
        kInfiniteTail
    }

    /// Each block says whether it is rendered offline. The framework learns that one setup late.
    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // The enum's type differs between systems.
        #[allow(clippy::unnecessary_cast)]
        let offline = unsafe { data.as_ref() }
            .is_some_and(|data| data.processMode == ProcessModes_::kOffline as int32);
        self.habits.set_offline(offline);
        self.pending.forget();
        unsafe { self.inner.process(data) }
    }
}

impl<P: Vst3Plugin> IProcessContextRequirementsTrait for Component<P> {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}
