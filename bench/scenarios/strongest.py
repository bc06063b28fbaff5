def regroup(cell):
    return cell.gains.argmax(axis=1)
