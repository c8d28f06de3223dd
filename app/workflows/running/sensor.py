"""The computer's live sensors, and their set-up in a clinic."""

from pathlib import Path

from app.clinic.store import Clinic
from assessment.capture.live import SENSORS, LiveSensor
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import read_recording
from assessment.recording.importers.depth_png import nominal_optics, read_depth_png
from assessment.recording.recording import Calibration, DepthImage
from assessment.sensors import REFERENCE, SensorProfile, profile_of
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.floor_calibration import SensorPose
from assessment.signals.depth.placement import SensorStand
from assessment.signals.depth.walkway import Walkway
from messages import msg

_WHOLE_BODY_FROM_M = 2.0
_MAX_ROLL_DEG = 5.0


def live_sensors() -> list[LiveSensor]:
    """The reference sensor first."""
    return sorted(SENSORS.all().values(), key=lambda sensor: sensor.profile.name != REFERENCE)


def usable_sensor() -> LiveSensor | None:
    """The first that this computer can run."""
    return next((sensor for sensor in live_sensors() if not sensor.lacks), None)


def set_up_for(clinic: Clinic, sensor: LiveSensor) -> LiveSensor:
    """Knowing the clinic's set-up, so that it notices a move, and with colour off."""
    sensor.floor.set_up = SensorStand.from_json(clinic.setting(_setting(sensor)))
    sensor.filming = False
    return sensor


def keep_set_up(clinic: Clinic, sensor: LiveSensor, placement: SensorStand) -> None:
    if not sensor.origin.simulated:
        clinic.set_setting(_setting(sensor), placement.as_json())
    sensor.floor.set_up = placement


def _setting(sensor: LiveSensor) -> str:
    return f"sensor.placement.{sensor.profile.name}".removesuffix(f".{REFERENCE}")


def calibrated_still(
    path: Path, on_progress: OnProgress = unwatched
) -> tuple[DepthImage, Camera, SensorPose | None]:
    """A depth PNG, or a recording's first image, with the pose that it shows."""
    if path.suffix.lower() == ".png":
        depth_mm, known = read_depth_png(path), Calibration()
    elif (recording := read_recording(path, on_progress=on_progress)).depth is not None:
        depth_mm, known = recording.depth.image_mm(0), recording.calibration
    else:
        raise InputError("{name}: the recording holds no depth images", path.name)
    if not (optics := known.intrinsics_px or nominal_optics(depth_mm.shape)):
        raise InputError(
            "{name} is not from a {model}, so its optics are unknown; use `kinecog calibrate` with "
            "--intrinsics",
            path.name,
            profile_of().model,
        )
    camera = Camera(optics, known.distortion)
    return depth_mm, camera, SensorStand.seen_in(depth_mm, camera).pose


def floor_warning(sensor: LiveSensor) -> str | None:
    """For before a task."""
    placement = sensor.floor.placement
    if (change := sensor.floor.change_since_set_up) is not None:
        return msg(
            "The sensor has been {change} since its set-up. Check the marks under “Sensor”.", change
        )
    if placement is not None and placement.pose is None:
        return msg("Neither the floor nor the ceiling is in view. Tilt the sensor down.")
    return None


def aiming_advice(walkway: Walkway, roll_deg: float, sensor: SensorProfile) -> list[str]:
    """Empty where the sensor is well placed."""
    feet_late, head_late = (
        from_m is None or from_m > _WHOLE_BODY_FROM_M
        for from_m in (walkway.feet_seen_from_m, walkway.head_seen_from_m)
    )
    advice = []
    if not sensor.heights_m[0] <= walkway.height_m <= sensor.heights_m[1] or (
        feet_late and head_late
    ):
        advice.append(
            msg("Put the sensor about {usual_height:g} m above the floor.", sensor.usual_height_m)
        )
    elif feet_late:
        advice.append(msg("Tilt the sensor down: the feet leave its view too soon."))
    elif head_late:
        advice.append(msg("Tilt the sensor up: a tall person's head leaves its view too soon."))
    if abs(roll_deg) > _MAX_ROLL_DEG:
        advice.append(msg("Level the sensor: it leans to one side."))
    return advice
