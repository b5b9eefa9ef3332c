"""A webcam or a video file to hand and arm angles. `models`, `download`, `preview` and `systems` load no OpenCV."""
