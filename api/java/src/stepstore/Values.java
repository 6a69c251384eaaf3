package stepstore;

import java.io.File;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Java's values as parameters, and cells as Java's values. */
final class Values {
  private static final int LIST = 6; // STEPSTORE_TYPE_LIST

  private Values() {}

  /** Refuses what would arrive changed: the C API ends text at a NUL, and Java encodes a lone surrogate as "?". */
  static byte[] encode(String text) {
    if (text.indexOf('\0') >= 0 || !StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException("text may hold neither a NUL nor a lone surrogate");
    }
    return (text + '\0').getBytes(StandardCharsets.UTF_8);
  }

  static String decode(byte[] utf8) {
    return new String(utf8, StandardCharsets.UTF_8);
  }

  /** How many chars the first bytes of a text make. */
  static int chars(byte[] utf8, int bytes) {
    return new String(utf8, 0, Math.min(bytes, utf8.length - 1), StandardCharsets.UTF_8).length();
  }

  /** Gives {@code use} a handle with these values, for as long as it runs. */
  static long withParameters(Collection<?> values, boolean inList, LongUnaryOperator use) {
    long parameters = Native.newParameters();
    if (parameters == 0) {
      throw new OutOfMemoryError();
    }
    try {
      for (Object value : values) {
        add(parameters, value, inList);
      }
      return use.applyAsLong(parameters);
    } finally {
      Native.freeParameters(parameters);
    }
  }

  private static void add(long parameters, Object value, boolean inList) {
    if (value == null) {
      Native.addNull(parameters);
    } else if (value instanceof Boolean) {
      Native.addBoolean(parameters, (Boolean) value);
    } else if (value instanceof Long || value instanceof Integer || value instanceof Short || value instanceof Byte) {
      Native.addInteger(parameters, ((Number) value).longValue());
    } else if (value instanceof Double || value instanceof Float || value instanceof BigDecimal) {
      Native.addReal(parameters, Double.parseDouble(value.toString())); // so 0.1f is 0.1
    } else if (value instanceof CharSequence || value instanceof LocalDate || value instanceof File
        || value instanceof Path) {
      Native.addText(parameters, encode(value.toString()));
    } else if (value instanceof Instant || value instanceof OffsetDateTime || value instanceof ZonedDateTime) {
      Native.addInstant(parameters, Instant.from((TemporalAccessor) value).toEpochMilli());
    } else if (value instanceof Collection && !inList) {
      withParameters((Collection<?>) value, true, items -> {
        Native.addList(parameters, items);
        return 0;
      });
    } else {
      throw new IllegalArgumentException(
          "a " + value.getClass().getName() + " cannot be " + (inList ? "in a list" : "a parameter"));
    }
  }

  static Object read(long cell) {
    int type = Native.typeOf(cell);
    if (type == LIST) {
      List<Object> items = new ArrayList<>();
      for (int i = 0; i < Native.lengthOf(cell); i++) {
        items.add(read(Native.itemOf(cell, i)));
      }
      return Collections.unmodifiableList(items);
    }
    switch (Column.Type.values()[type]) {
      case BOOLEAN:
        return Native.booleanOf(cell);
      case INTEGER:
        return Native.integerOf(cell);
      case REAL:
        return Native.realOf(cell);
      case TEXT:
        return decode(Native.textOf(cell));
      case INSTANT:
        return Instant.ofEpochMilli(Native.instantOf(cell));
      default:
        return null;
    }
  }
}
