//! nice-plug's VST3 object behind one of ours, which differs in its [`StandIn`]s and in per-note tuning and expression.

#![allow(non_snake_case, reason = "VST3 names the methods")]

use std::ffi::c_char;

use mordant_sequencer::midi::Channel;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};

use super::StandIn;
use super::tuned_notes::TunedNotes;
use crate::host::Mordant;

pub(super) struct Component {
    wrapper: Wrapper<Mordant>,
    /// How many parameters come before the stand-ins.
    own_params: usize,
    stand_ins: Vec<(StandIn, ParamID)>,
    tuned_notes: ComWrapper<TunedNotes>,
}

impl Component {
    pub fn new() -> Self {
        let wrapper = Wrapper::new();
        let with_id = |stand_in: StandIn| {
            let mut id = 0;
            // SAFETY: the pointer is to a local.
            unsafe {
                wrapper.getMidiControllerAssignment(
                    0,
                    stand_in.channel.index() as i16,
                    stand_in.controller.into(),
                    &mut id,
                )
            };
            (stand_in, id)
        };
        let stand_ins = StandIn::listed().map(with_id).collect();
        // SAFETY: it takes no pointers.
        let all_params = unsafe { wrapper.getParameterCount() } as usize;
        let own_params = all_params - Channel::COUNT * StandIn::PER_CHANNEL;
        Self { wrapper, own_params, stand_ins, tuned_notes: ComWrapper::new(TunedNotes::default()) }
    }
}

impl Class for Component {
    type Interfaces = <Wrapper<Mordant> as Class>::Interfaces;
}

/// Methods of `$interface` that are the wrapper's.
macro_rules! forward {
    ($interface:ident: $($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        $(unsafe fn $method(&self, $($argument: $type),*) -> $result {
            // SAFETY: the host's arguments go on unchanged, to the same method of the same interface.
            unsafe { $interface::$method(&self.wrapper, $($argument),*) }
        })*
    };
}

impl IEditControllerTrait for Component {
    unsafe fn getParameterCount(&self) -> int32 {
        (self.own_params + self.stand_ins.len()) as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        let stand_in = match usize::try_from(index).map(|index| index.checked_sub(self.own_params)) {
            Ok(None) => None,
            Ok(Some(place)) if place < self.stand_ins.len() => Some(self.stand_ins[place].0),
            _ => return kInvalidArgument,
        };
        let index = stand_in.map_or(index, |stand_in| (self.own_params + stand_in.index()) as int32);
        // SAFETY: `info` is the host's, and is null or points to a `ParameterInfo`.
        unsafe {
            let result = self.wrapper.getParameterInfo(index, info);
            if let (Some(stand_in), Some(info)) = (stand_in, info.as_mut()) {
                info.defaultNormalizedValue = stand_in.rest();
            }
            result
        }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        match self.stand_ins.binary_search_by_key(&id, |(_, id)| *id) {
            Ok(place) => self.stand_ins[place].0.rest(),
            // SAFETY: it takes no pointers.
            Err(_) => unsafe { self.wrapper.getParamNormalized(id) },
        }
    }

    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
        setComponentHandler(handler: *mut IComponentHandler) -> tresult;
        createView(name: FIDString) -> *mut IPlugView;
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: int32,
        channel: int16,
        controller: CtrlNumber,
        id: *mut ParamID,
    ) -> tresult {
        let channel =
            usize::try_from(channel).ok().filter(|channel| *channel < Channel::COUNT).map(Channel::at);
        let asked = channel.zip(u8::try_from(controller).ok());
        let Some(StandIn { channel, controller }) =
            asked.and_then(|(channel, number)| StandIn::carrying(channel, number))
        else {
            return kResultFalse;
        };
        // SAFETY: `id` is the host's, passed on unchanged.
        unsafe {
            self.wrapper.getMidiControllerAssignment(bus, channel.index() as int16, controller.into(), id)
        }
    }
}

impl IPluginBaseTrait for Component {
    forward! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
        terminate() -> tresult;
    }
}

impl IComponentTrait for Component {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, index: int32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: int32, on: TBool) -> tresult;
        setActive(on: TBool) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: `data` is the host's, and is null or valid during this call, as is its list of events.
        unsafe {
            let tuned = data.as_ref().filter(|data| self.tuned_notes.wrap(data.inputEvents));
            match tuned.zip(self.tuned_notes.as_com_ref()) {
                Some((data, list)) => {
                    self.wrapper.process(&mut ProcessData { inputEvents: list.as_ptr(), ..*data })
                }
                None => self.wrapper.process(data),
            }
        }
    }

    forward! { IAudioProcessorTrait:
        setBusArrangements(ins: *mut SpeakerArrangement, in_count: int32, outs: *mut SpeakerArrangement, out_count: int32) -> tresult;
        getBusArrangement(direction: BusDirection, index: int32, arrangement: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        setProcessing(on: TBool) -> tresult;
        getTailSamples() -> uint32;
    }
}

impl INoteExpressionControllerTrait for Component {
    /// nice-plug has every expression rest at 0.5, which is +6 dB of volume and half the expression.
    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        use NoteExpressionTypeIDs_::{kExpressionTypeID, kVolumeTypeID};
        // SAFETY: `info` is the host's, and is null or points to a `NoteExpressionTypeInfo`.
        unsafe {
            let result = self.wrapper.getNoteExpressionInfo(bus, channel, index, info);
            if let Some(info) = info.as_mut().filter(|_| result == kResultOk) {
                let rests = [(kVolumeTypeID, 0.25), (kExpressionTypeID, 1.0)];
                if let Some((_, rest)) =
                    rests.iter().find(|(kind, _)| i64::from(*kind) == i64::from(info.typeId))
                {
                    info.valueDesc.defaultValue = *rest;
                }
            }
            result
        }
    }

    forward! { INoteExpressionControllerTrait:
        getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        getNoteExpressionStringByValue(bus: int32, channel: int16, id: NoteExpressionTypeID, value: f64, text: *mut String128) -> tresult;
        getNoteExpressionValueByString(bus: int32, channel: int16, id: NoteExpressionTypeID, text: *const TChar, value: *mut f64) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait: getProcessContextRequirements() -> uint32; }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait:
        getUnitCount() -> int32;
        getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        getProgramListCount() -> int32;
        getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: ProgramListID, program: int32, name: *mut String128) -> tresult;
        getProgramInfo(list: ProgramListID, program: int32, attribute: *const c_char, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: ProgramListID, program: int32) -> tresult;
        getProgramPitchName(list: ProgramListID, program: int32, pitch: int16, name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(id: UnitID) -> tresult;
        getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32, id: *mut UnitID) -> tresult;
        setUnitProgramData(list: int32, program: int32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Component {
    forward! { IInfoListenerTrait: setChannelContextInfos(list: *mut IAttributeList) -> tresult; }
}
