package stepstore;

/** A column of a result. Each of its cells holds null, a value of its type, or a list of such values. */
public final class Column {
  /** In the order of stepstore.h. A cell is a Boolean, a Long, a Double, a String or an Instant. */
  public enum Type { ANY, BOOLEAN, INTEGER, REAL, TEXT, INSTANT }

  private final String name;
  private final Type type;
  private final String unit;

  Column(String name, Type type, String unit) {
    this.name = name;
    this.type = type;
    this.unit = unit;
  }

  public String getName() {
    return name;
  }

  public Type getType() {
    return type;
  }

  /** Such as "km", or empty. */
  public String getUnit() {
    return unit;
  }
}
