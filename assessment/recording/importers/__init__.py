"""Other programs' skeletons, traces and depth images, each as a Recording."""
