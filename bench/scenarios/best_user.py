SCHEDULES = True


def regroup(cell):
    return {"groups": cell.gains.argmax(axis=0)[:, None] if cell.ids else [[]] * cell.channels}
