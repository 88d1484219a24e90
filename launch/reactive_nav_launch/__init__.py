"""What the launch files share. They put this folder's parent on the path to import it."""

from ament_index_python.packages import get_package_share_path

SHARE = get_package_share_path("reactive_nav")
PROGRAMS = SHARE.parents[1] / "lib" / "reactive_nav"
