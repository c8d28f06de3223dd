"""Which parts of a Kinect Windows has on its USB. The runtime does not say why it sees none."""

import ctypes
import sys
from collections.abc import Iterable
from ctypes import byref, c_uint32, c_void_p
from itertools import count

from assessment.capture.kinect_v2.device import UsbDevices

_HUB = "USB\\VID_045E&PID_02D9\\"
_SENSORS = ("USB\\VID_045E&PID_02C4\\", "USB\\VID_045E&PID_02D8\\")  # for Xbox One, for Windows
_PRESENT_OF_ALL_CLASSES = 0x2 | 0x4
_MAX_ID_LENGTH = 200


class _DeviceInfo(ctypes.Structure):  # SP_DEVINFO_DATA
    _fields_ = (
        ("size", c_uint32),
        ("class_guid", c_uint32 * 4),
        ("instance", c_uint32),
        ("reserved", c_void_p),
    )


def kinect_parts(instance_ids: Iterable[str]) -> UsbDevices:
    ids = [each.upper() for each in instance_ids]
    return UsbDevices(*(sum(each.startswith(kind) for each in ids) for kind in (_HUB, _SENSORS)))


def present_instance_ids() -> list[str]:
    ids: list[str] = []
    if sys.platform == "win32":
        setup = ctypes.WinDLL("setupapi")
        setup.SetupDiGetClassDevsW.restype = c_void_p
        devices = c_void_p(setup.SetupDiGetClassDevsW(None, "USB", None, _PRESENT_OF_ALL_CLASSES))
        info = _DeviceInfo(ctypes.sizeof(_DeviceInfo))
        text = ctypes.create_unicode_buffer(_MAX_ID_LENGTH)
        try:
            for index in count():
                if not setup.SetupDiEnumDeviceInfo(devices, index, byref(info)):
                    break
                if setup.SetupDiGetDeviceInstanceIdW(devices, byref(info), text, len(text), None):
                    ids.append(text.value)
        finally:
            setup.SetupDiDestroyDeviceInfoList(devices)
    return ids
