"""The Kinect runtime, through its COM interfaces.

comtypes releases an object when its last name goes, and an unreleased frame stalls its stream.
So frames live only in locals of the methods that copy them out.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import POINTER, byref, c_ubyte, c_ushort, c_void_p, cast
from typing import Any

import numpy as np

from assessment.capture.kinect_v2 import usb
from assessment.capture.kinect_v2.declarations import declarations
from assessment.capture.kinect_v2.device import ColourImage, DeviceFrame, UsbDevices
from assessment.capture.kinect_v2.problems import Problem, SensorError
from assessment.capture.kinect_v2.profile import PROFILE
from assessment.recording.recording import BODY, Bodies
from assessment.signals.depth.camera import Camera
from assessment.skeleton import JOINT_COUNT

CAN_CAPTURE = sys.platform == "win32" and sys.maxsize > 2**32

_BODY_COUNT = 6
_COLOUR_SHAPE = (1080, 1920, 4)
_JOINT = np.dtype([("type", "<i4"), ("position_m", "<f4", 3), ("tracking", "<i4")])
_ORIENTATION = np.dtype([("type", "<i4"), ("quaternion", "<f4", 4)])
_TAKEN = {0x80070005, 0x80070020, 0x800700AA}  # access denied, sharing violation, busy


class SdkDevice:
    """Opening succeeds with no sensor attached: it becomes available a moment after it is."""

    def __init__(self) -> None:
        runtime = _load_runtime()
        try:
            self._sdk = sdk = declarations()
        except ImportError as error:
            raise SensorError(Problem.DRIVER_FAILED, str(error)) from error
        self._camera: Camera | None = None
        self._colour_reader: Any = None
        self._sensor: Any = POINTER(sdk.IKinectSensor)()
        if (result := runtime.GetDefaultKinectSensor(byref(self._sensor))) < 0 or not self._sensor:
            raise _failure(result)
        with self._failing():
            self._sensor.Open()
            # Without colour: in dim light it falls to 15 Hz, and would take the rest with it.
            kinds = sdk.FrameSourceTypes_Depth | sdk.FrameSourceTypes_BodyIndex
            self._reader = self._sensor.OpenMultiSourceFrameReader(
                kinds | sdk.FrameSourceTypes_Body
            )

    @property
    def available(self) -> bool:
        with self._failing():
            return bool(self._sensor.IsAvailable)

    def usb_devices(self) -> UsbDevices:
        self._camera = None  # asked only in a silence, after which it may be another sensor
        return usb.kinect_parts(usb.present_instance_ids())

    def read(self) -> DeviceFrame | None:
        try:
            return self._copy(self._reader.AcquireLatestFrame())
        except self._sdk.COMError:
            return None  # nothing new, or a part has expired: the timestamps will show the gap

    def read_colour(self, *, wanted: bool) -> ColourImage | None:
        if not wanted:
            self._colour_reader = None
            return None
        try:
            self._colour_reader = self._colour_reader or self._sensor.ColorFrameSource.OpenReader()
            frame = self._colour_reader.AcquireLatestFrame()
            image = np.empty(_COLOUR_SHAPE, np.uint8)
            pixels = image.ctypes.data_as(POINTER(c_ubyte))
            frame.CopyConvertedFrameDataToArray(image.size, pixels, self._sdk.ColorImageFormat_Rgba)
        except self._sdk.COMError:
            return None
        return image

    def close(self) -> None:
        self._reader = self._colour_reader = None
        with suppress(self._sdk.COMError):
            self._sensor.Close()
        self._sensor = None

    def _copy(self, frames: Any) -> DeviceFrame:
        depth = frames.depthFrameReference.AcquireFrame()
        index = frames.bodyIndexFrameReference.AcquireFrame()
        body = frames.bodyFrameReference.AcquireFrame()
        shape = PROFILE.depth_shape or ()
        depth_mm, body_index = np.empty(shape, np.uint16), np.empty(shape, np.uint8)
        depth.CopyFrameDataToArray(depth_mm.size, depth_mm.ctypes.data_as(POINTER(c_ushort)))
        index.CopyFrameDataToArray(body_index.size, body_index.ctypes.data_as(POINTER(c_ubyte)))
        floor = body.FloorClipPlane
        plane = (floor.x, floor.y, floor.z, floor.w)
        known_plane = plane if any(plane[:3]) and np.isfinite(plane).all() else None
        self._camera = self._camera or self._read_camera()
        bodies = self._bodies(body)
        return DeviceFrame(
            depth.RelativeTime, depth_mm, body_index, bodies, known_plane, self._camera
        )

    def _bodies(self, frame: Any) -> Bodies:
        # Plain addresses, each wrapped once: comtypes would release a body at every indexing.
        addresses = (c_void_p * _BODY_COUNT)()
        frame.GetAndRefreshBodyData(_BODY_COUNT, cast(addresses, POINTER(POINTER(self._sdk.IBody))))
        slots: list[Any] = [cast(address or 0, POINTER(self._sdk.IBody)) for address in addresses]
        tracked = [(slot, body) for slot, body in enumerate(slots) if body and body.IsTracked]
        bodies = np.zeros(len(tracked), BODY)
        joints = (self._sdk._Joint * JOINT_COUNT)()
        orientations = (self._sdk._JointOrientation * JOINT_COUNT)()
        for row, (slot, body) in zip(bodies, tracked, strict=True):
            body.GetJoints(JOINT_COUNT, joints)
            body.GetJointOrientations(JOINT_COUNT, orientations)
            row["tracking_id"], row["slot"] = body.TrackingId, slot
            row["hand_states"] = body.HandLeftState, body.HandRightState
            row["hand_confidences"] = body.HandLeftConfidence, body.HandRightConfidence
            row["tracking"] = np.frombuffer(joints, _JOINT)["tracking"]
            row["positions_m"] = np.frombuffer(joints, _JOINT)["position_m"]
            row["orientations"] = np.frombuffer(orientations, _ORIENTATION)["quaternion"]
        return bodies

    def _read_camera(self) -> Camera | None:
        try:
            lens = self._sensor.CoordinateMapper.GetDepthCameraIntrinsics()
        except self._sdk.COMError:
            return None
        fx, fy, cx, cy, k2, k4, k6 = np.frombuffer(lens, "<f4").tolist()
        return Camera((fx, fy, cx, cy), (k2, k4, k6)) if fx > 0 and fy > 0 else None

    @contextmanager
    def _failing(self) -> Iterator[None]:
        try:
            yield
        except self._sdk.COMError as error:
            raise _failure(error.hresult) from None


def _load_runtime() -> Any:
    if sys.platform == "win32" and CAN_CAPTURE:
        try:
            return ctypes.WinDLL("Kinect20")
        except OSError:
            raise SensorError(Problem.NO_RUNTIME) from None
    raise SensorError(Problem.NOT_WINDOWS)


def _failure(hresult: int) -> SensorError:
    code = hresult % 2**32
    return SensorError(Problem.IN_USE if code in _TAKEN else Problem.DRIVER_FAILED, f"0x{code:08X}")
