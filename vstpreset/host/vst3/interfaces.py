"""VST3 interfaces: each one's id, and its methods in the order of its table."""

from vstpreset.host.vst3.abi import id_to_memory


class Interface:
    """A method is given as its arguments after `this`, then `-> type` unless it is a result code.

    Pointers to structs and to other objects are all `void*`.
    """

    def __init__(self, name: str, text_id: str, base: "Interface | None", /, **own: str) -> None:
        self.name = name
        self.id = id_to_memory(text_id.replace(" ", ""))
        self.signatures: dict[str, str] = dict(base.signatures) if base else {}
        for method, declaration in own.items():
            arguments, _, returns = (part.strip() for part in declaration.partition("->"))
            arguments = f"void*, {arguments}" if arguments else "void*"
            self.signatures[method] = f"{returns or 'int32_t'}(__stdcall *)({arguments})"
        self.slots = {method: slot for slot, method in enumerate(self.signatures)}


FUnknown = Interface(
    "FUnknown",
    "00000000 00000000 C0000000 00000046",
    None,
    queryInterface="char*, void**",
    addRef="-> uint32_t",
    release="-> uint32_t",
)


def _derive(name: str, text_id: str, base: Interface = FUnknown, /, **own: str) -> Interface:
    return Interface(name, text_id, base, **own)


# What plugins implement.

IPluginFactory = _derive(
    "IPluginFactory",
    "7A4D811C 52114A1F AED9D2EE 0B43BF9F",
    getFactoryInfo="void*",
    countClasses="",
    getClassInfo="int32_t, void*",
    createInstance="char*, char*, void**",
)
IPluginFactory2 = _derive(
    "IPluginFactory2",
    "0007B650 F24B4C0B A464EDB9 F00B2ABB",
    IPluginFactory,
    getClassInfo2="int32_t, void*",
)
IPluginFactory3 = _derive(
    "IPluginFactory3",
    "4555A2AB C1234E57 9B122910 36878931",
    IPluginFactory2,
    getClassInfoUnicode="int32_t, void*",
    setHostContext="void*",
)
IPluginCompatibility = _derive(
    "IPluginCompatibility", "4AFD4B6A 35D7C240 A5C31414 FB7D15E6", getCompatibilityJSON="void*"
)
IPluginBase = _derive(
    "IPluginBase", "22888DDB 156E45AE 8358B348 08190625", initialize="void*", terminate=""
)
IComponent = _derive(
    "IComponent",
    "E831FF31 F2D54301 928EBBEE 25697802",
    IPluginBase,
    getControllerClassId="char*",
    setIoMode="int32_t",
    getBusCount="int32_t, int32_t",
    getBusInfo="int32_t, int32_t, int32_t, void*",
    getRoutingInfo="void*, void*",
    activateBus="int32_t, int32_t, int32_t, uint8_t",
    setActive="uint8_t",
    setState="void*",
    getState="void*",
)
IAudioProcessor = _derive(
    "IAudioProcessor",
    "42043F99 B7DA453C A569E79D 9AAEC33D",
    setBusArrangements="uint64_t*, int32_t, uint64_t*, int32_t",
    getBusArrangement="int32_t, int32_t, uint64_t*",
    canProcessSampleSize="int32_t",
    getLatencySamples="-> uint32_t",
    setupProcessing="void*",
    setProcessing="uint8_t",
    process="void*",
    getTailSamples="-> uint32_t",
)
IEditController = _derive(
    "IEditController",
    "DCD7BBE3 7742448D A874AACC 979C759E",
    IPluginBase,
    setComponentState="void*",
    setState="void*",
    getState="void*",
    getParameterCount="",
    getParameterInfo="int32_t, void*",
    getParamStringByValue="uint32_t, double, char16_t*",
    getParamValueByString="uint32_t, char16_t*, double*",
    normalizedParamToPlain="uint32_t, double -> double",
    plainParamToNormalized="uint32_t, double -> double",
    getParamNormalized="uint32_t -> double",
    setParamNormalized="uint32_t, double",
    setComponentHandler="void*",
    createView="char* -> void*",
)
IEditControllerHostEditing = _derive(
    "IEditControllerHostEditing",
    "C1271208 70594098 B9DD34B3 6BB0195E",
    beginEditFromHost="uint32_t",
    endEditFromHost="uint32_t",
)
IConnectionPoint = _derive(
    "IConnectionPoint",
    "70A4156F 6E6E4026 989148BF AA60D8D1",
    connect="void*",
    disconnect="void*",
    notify="void*",
)
IMidiMapping = _derive(
    "IMidiMapping",
    "DF0FF9F7 49B74669 B63AB732 7ADBF5E5",
    getMidiControllerAssignment="int32_t, int16_t, int16_t, uint32_t*",
)
INoteExpressionController = _derive(
    "INoteExpressionController",
    "B7F8F859 41234872 91169581 4F3721A3",
    getNoteExpressionCount="int32_t, int16_t",
    getNoteExpressionInfo="int32_t, int16_t, int32_t, void*",
    getNoteExpressionStringByValue="int32_t, int16_t, uint32_t, double, char16_t*",
    getNoteExpressionValueByString="int32_t, int16_t, uint32_t, char16_t*, double*",
)
INoteExpressionPhysicalUIMapping = _derive(
    "INoteExpressionPhysicalUIMapping",
    "B03078FF 94D24AC8 90CCD303 D4133324",
    getPhysicalUIMapping="int32_t, int16_t, void*",
)
IRemapParamID = _derive(
    "IRemapParamID",
    "2B88021E 6286B646 B49DF76A 5663061C",
    getCompatibleParamID="char*, uint32_t, uint32_t*",
)
IUnitInfo = _derive(
    "IUnitInfo",
    "3D4BD6B5 913A4FD2 A886E768 A5EB92C1",
    getUnitCount="",
    getUnitInfo="int32_t, void*",
    getProgramListCount="",
    getProgramListInfo="int32_t, void*",
    getProgramName="int32_t, int32_t, char16_t*",
    getProgramInfo="int32_t, int32_t, char*, char16_t*",
    hasProgramPitchNames="int32_t, int32_t",
    getProgramPitchName="int32_t, int32_t, int16_t, char16_t*",
    getSelectedUnit="",
    selectUnit="int32_t",
    getUnitByBus="int32_t, int32_t, int32_t, int32_t, int32_t*",
    setUnitProgramData="int32_t, int32_t, void*",
)
IProgramListData = _derive(
    "IProgramListData",
    "8683B01F 7B354F70 A2651DEC 353AF4FF",
    programDataSupported="int32_t",
    getProgramData="int32_t, int32_t, void*",
    setProgramData="int32_t, int32_t, void*",
)
IUnitData = _derive(
    "IUnitData",
    "6C389611 D391455D B870B833 94A0EFDD",
    unitDataSupported="int32_t",
    getUnitData="int32_t, void*",
    setUnitData="int32_t, void*",
)
IPlugView = _derive(
    "IPlugView",
    "5BC32507 D06049EA A6151B52 2B755B29",
    isPlatformTypeSupported="char*",
    attached="void*, char*",
    removed="",
    onWheel="float",
    onKeyDown="uint16_t, int16_t, int16_t",
    onKeyUp="uint16_t, int16_t, int16_t",
    getSize="void*",
    onSize="void*",
    onFocus="uint8_t",
    setFrame="void*",
    canResize="",
    checkSizeConstraint="void*",
)
IPlugViewContentScaleSupport = _derive(
    "IPlugViewContentScaleSupport",
    "65ED9690 8AC44525 8AADEF7A 72EA703F",
    setContentScaleFactor="float",
)
IEventHandler = _derive(
    "IEventHandler", "561E65C9 13A0496F 813A2C35 654D7983", onFDIsSet="int -> void"
)
ITimerHandler = _derive("ITimerHandler", "10BDD94F 41424774 821FAD8F ECA72CA9", onTimer="-> void")

# What the host implements.

IHostApplication = _derive(
    "IHostApplication",
    "58E595CC DB2D4969 8B6AAF8C 36A664E5",
    getName="char16_t*",
    createInstance="char*, char*, void**",
)
IPlugInterfaceSupport = _derive(
    "IPlugInterfaceSupport", "4FB58B9E 9EAA4E0F AB361C1C CCB56FEA", isPlugInterfaceSupported="char*"
)
IPlugFrame = _derive("IPlugFrame", "367FAF01 AFA94693 8D4DA2A0 ED0882A3", resizeView="void*, void*")
IRunLoop = _derive(
    "IRunLoop",
    "18C35366 97764F1A 9C5B8385 7A871389",
    registerEventHandler="void*, int",
    unregisterEventHandler="void*",
    registerTimer="void*, uint64_t",
    unregisterTimer="void*",
)
IMessage = _derive(
    "IMessage",
    "936F033B C6C047DB BB0882F8 13C1E613",
    getMessageID="-> char*",
    setMessageID="char* -> void",
    getAttributes="-> void*",
)
IAttributeList = _derive(
    "IAttributeList",
    "1E5F0AEB CC7F4533 A2544011 38AD5EE4",
    setInt="char*, int64_t",
    getInt="char*, int64_t*",
    setFloat="char*, double",
    getFloat="char*, double*",
    setString="char*, char16_t*",
    getString="char*, char16_t*, uint32_t",
    setBinary="char*, void*, uint32_t",
    getBinary="char*, void**, uint32_t*",
)
IBStream = _derive(
    "IBStream",
    "C3BF6EA2 30994752 9B6BF990 1EE33E9B",
    read="void*, int32_t, int32_t*",
    write="void*, int32_t, int32_t*",
    seek="int64_t, int32_t, int64_t*",
    tell="int64_t*",
)
ISizeableStream = _derive(
    "ISizeableStream",
    "04F9549E E02F4E6E 87E86A87 47F4E17F",
    getStreamSize="int64_t*",
    setStreamSize="int64_t",
)
IStreamAttributes = _derive(
    "IStreamAttributes",
    "D6CE2FFC EFAF4B8C 9E74F1BB 12DA44B4",
    getFileName="char16_t*",
    getAttributes="-> void*",
)
IComponentHandler = _derive(
    "IComponentHandler",
    "93A0BEA3 0BD045DB 8E890B0C C1E46AC6",
    beginEdit="uint32_t",
    performEdit="uint32_t, double",
    endEdit="uint32_t",
    restartComponent="int32_t",
)
IComponentHandler2 = _derive(
    "IComponentHandler2",
    "F040B4B3 A36045EC ABCDC045 B4D5A2CC",
    setDirty="uint8_t",
    requestOpenEditor="char*",
    startGroupEdit="",
    finishGroupEdit="",
)
IProgress = _derive(
    "IProgress",
    "00C9DC5B 9D904254 91A388C8 B4E91B69",
    start="uint32_t, char16_t*, uint64_t*",
    update="uint64_t, double",
    finish="uint64_t",
)
IUnitHandler = _derive(
    "IUnitHandler",
    "4B5147F8 4654486B 8DAB30BA 163A3C56",
    notifyUnitSelection="int32_t",
    notifyProgramListChange="int32_t, int32_t",
)
IParameterChanges = _derive(
    "IParameterChanges",
    "A4779663 0BB64A56 B44384A8 466FEB9D",
    getParameterCount="",
    getParameterData="int32_t -> void*",
    addParameterData="uint32_t*, int32_t* -> void*",
)
IParamValueQueue = _derive(
    "IParamValueQueue",
    "01263A18 ED074F6F 98C9D356 4686F9BA",
    getParameterId="-> uint32_t",
    getPointCount="",
    getPoint="int32_t, int32_t*, double*",
    addPoint="int32_t, double, int32_t*",
)
IEventList = _derive(
    "IEventList",
    "3A2C4214 346349FE B2C4F397 B9695A44",
    getEventCount="",
    getEvent="int32_t, void*",
    addEvent="void*",
)
