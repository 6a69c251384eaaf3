package stepstore;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Rows, computed as they are read. Other processes cannot commit until the last is read or the result is closed.
 *
 * <p>Columns count from 0. A getter gives null for an empty cell, and throws ClassCastException for one of another
 * type.
 */
public final class Result implements AutoCloseable {
  /** What the rows are, in the order of stepstore.h. */
  public enum Shape { NONE, TABLE, FINDINGS, TEXT, TREE, TIMELINE }

  private final Store store;
  private final Handle handle;
  private final byte[] text;
  private final Shape shape;
  private final String confirmation;
  private final List<Column> columns = new ArrayList<>();

  Result(Store store, long address, byte[] text) {
    this.store = store;
    this.handle = new Handle(store, address, Native::freeResult);
    this.text = text;
    int number = Native.shape(address);
    shape = number < Shape.values().length ? Shape.values()[number] : Shape.TABLE;
    confirmation = Values.decode(Native.confirmation(address));
    for (int i = 0; i < Native.columnCount(address); i++) {
      Column.Type type = Column.Type.values()[Native.columnType(address, i)];
      columns.add(new Column(
          Values.decode(Native.columnName(address, i)), type, Values.decode(Native.columnUnit(address, i))));
    }
  }

  public Shape getShape() {
    return shape;
  }

  /** What a change did, such as "merged 3 changes". Empty for a question, and where a notice has said it. */
  public String getConfirmation() {
    return confirmation;
  }

  public List<Column> getColumns() {
    return Collections.unmodifiableList(columns);
  }

  /** Moves to the next row, at first to the first. False when there is none. */
  public boolean next() {
    synchronized (store.turn) {
      try {
        return Native.next(handle.address(), text);
      } finally {
        store.passNoticesOn(this);
      }
    }
  }

  /** Null, a Boolean, a Long, a Double, a String, an Instant, or a List of those. */
  public Object get(int column) {
    if (column < 0 || column >= columns.size()) {
      throw new IndexOutOfBoundsException("there is no column " + column + " among " + columns.size());
    }
    synchronized (store.turn) {
      long cell = Native.cell(handle.address(), column);
      if (cell == 0) {
        throw new IllegalStateException("the result is not on a row");
      }
      return Values.read(cell);
    }
  }

  /** The number of the first column of that name, as in {@code getString(findColumn("id"))}. */
  public int findColumn(String name) {
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i).getName().equals(name)) {
        return i;
      }
    }
    throw new IllegalArgumentException("there is no column " + name);
  }

  public Boolean getBoolean(int column) {
    return (Boolean) get(column);
  }

  public Long getLong(int column) {
    return (Long) get(column);
  }

  /** An integer will do as well. */
  public Double getDouble(int column) {
    Number number = (Number) get(column);
    return number == null ? null : Double.valueOf(number.doubleValue());
  }

  public String getString(int column) {
    return (String) get(column);
  }

  public Instant getInstant(int column) {
    return (Instant) get(column);
  }

  public List<?> getList(int column) {
    return (List<?>) get(column);
  }

  @Override
  public void close() {
    handle.close();
  }
}
