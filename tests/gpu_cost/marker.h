/* What the frames and the packet readers agree on. */
#pragma once

/* A frame's last draw has this many vertices, and no other draw has. That marks the frame's end among the packets. */
enum { MARKER_VERTICES = 3 * 37 };
