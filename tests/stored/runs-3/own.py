def moved(path):
    return sum(len(items) for _, items in path)
