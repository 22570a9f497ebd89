from _fpgafeed.stages import Stage

class PeriodStage(Stage):
    def note_restart(self) -> None: ...
