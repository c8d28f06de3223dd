"""The computer's one Kinect, and its set-up in a clinic."""

from functools import cache
from pathlib import Path

from app.clinic.store import Clinic
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import read_recording
from assessment.recording.importers.depth_png import (
    KINECT_INTRINSICS_PX,
    KINECT_SHAPE,
    read_depth_png,
)
from assessment.recording.recording import Calibration, DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.floor_calibration import SensorPose
from assessment.signals.depth.placement import SensorStand
from assessment.signals.depth.walkway import Walkway

_SET_UP = "sensor.placement"
_HEIGHTS_M = (0.6, 1.8)  # at which the body tracker is specified
_WHOLE_BODY_FROM_M = 2.0
_MAX_ROLL_DEG = 5.0


@cache
def kinect() -> Kinect:
    return Kinect()


def kinect_of(clinic: Clinic) -> Kinect:
    """Knowing the clinic's set-up, so that it notices a move, and with colour off."""
    shared = kinect()
    shared.floor.set_up, shared.filming = SensorStand.from_json(clinic.setting(_SET_UP)), False
    return shared


def keep_set_up(clinic: Clinic, sensor: Kinect, placement: SensorStand) -> None:
    if not sensor.origin.simulated:
        clinic.set_setting(_SET_UP, placement.as_json())
    sensor.floor.set_up = placement


def calibrated_still(
    path: Path, on_progress: OnProgress = unwatched
) -> tuple[DepthImage, Camera, SensorPose | None]:
    """A depth PNG of a Kinect, or a recording's first image, with the pose that it shows."""
    if path.suffix.lower() == ".png":
        depth_mm, known = read_depth_png(path), Calibration()
    elif (recording := read_recording(path, on_progress=on_progress)).depth is not None:
        depth_mm, known = recording.depth.image_mm(0), recording.calibration
    else:
        raise InputError(f"{path.name}: the recording holds no depth images")
    if known.intrinsics_px is None and depth_mm.shape != KINECT_SHAPE:
        raise InputError(
            f"{path.name} is not from a Kinect v2, so its optics are unknown; "
            "use `kinecog calibrate` with --intrinsics"
        )
    camera = Camera(known.intrinsics_px or KINECT_INTRINSICS_PX, known.distortion)
    return depth_mm, camera, SensorStand.seen_in(depth_mm, camera).pose


def floor_warning(sensor: Kinect) -> str | None:
    """For before a task."""
    placement = sensor.floor.placement
    if (change := sensor.floor.change_since_set_up) is not None:
        return f"The sensor has been {change} since its set-up. Check the marks under “Sensor”."
    if placement is not None and placement.pose is None:
        return "Neither the floor nor the ceiling is in view. Tilt the sensor down."
    return None


def aiming_advice(walkway: Walkway, roll_deg: float) -> list[str]:
    """Empty where the sensor is well placed."""
    feet_late, head_late = (
        from_m is None or from_m > _WHOLE_BODY_FROM_M
        for from_m in (walkway.feet_seen_from_m, walkway.head_seen_from_m)
    )
    advice = []
    if not _HEIGHTS_M[0] <= walkway.height_m <= _HEIGHTS_M[1] or (feet_late and head_late):
        advice.append("Put the sensor about 0.85 m above the floor.")
    elif feet_late:
        advice.append("Tilt the sensor down: the feet leave its view too soon.")
    elif head_late:
        advice.append("Tilt the sensor up: a tall person's head leaves its view too soon.")
    if abs(roll_deg) > _MAX_ROLL_DEG:
        advice.append("Level the sensor: it leans to one side.")
    return advice
