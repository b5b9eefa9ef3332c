"""What the patient sees of their EEG: the electrodes, two hands, and a bar."""
