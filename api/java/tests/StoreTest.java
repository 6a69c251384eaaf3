import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import stepstore.Column;
import stepstore.Result;
import stepstore.Statement;
import stepstore.StepstoreException;
import stepstore.Store;

/** Tests of the built binding. They run in a directory that holds the example fleet as fleet.db. */
public final class StoreTest {
  private static final String PATH = "ангар 🛩.db";

  public static void main(String[] args) throws IOException {
    List<Consumer<Store>> tests = List.of(StoreTest::valuesKeepTheirTypes, StoreTest::timesAndListsAreBound,
        StoreTest::textGoesBeyondTheBasicPlane, StoreTest::failuresCarryCodeHintAndSpan, StoreTest::noticesArrive,
        StoreTest::anotherThreadCancels, StoreTest::closedHandlesAreRefused);
    for (Consumer<Store> test : tests) {
      Files.copy(Path.of("fleet.db"), Path.of(PATH));
      try (Store store = Store.open(PATH)) {
        test.accept(store);
      }
      Files.delete(Path.of(PATH));
    }
    System.out.println(tests.size() + " tests passed");
  }

  private static void valuesKeepTheirTypes(Store store) {
    try (Result stays = store.execute("history slot JET-1/RIGHT select unit, from, to")) {
      check(stays.getShape() == Result.Shape.NONE, false);
      check(stays.getColumns().get(1).getName(), "from");
      check(stays.getColumns().get(1).getType(), Column.Type.INSTANT);
      check(stays.findColumn("to"), 2);
      thrown(IllegalArgumentException.class, () -> stays.findColumn("until"));
      thrown(IllegalStateException.class, () -> stays.get(0));
      check(stays.next(), true);
      check(Arrays.asList(stays.getString(0), stays.getInstant(1), stays.getInstant(2)),
          Arrays.asList("E2", Instant.parse("2019-04-01T00:00:00Z"), null));
      thrown(ClassCastException.class, () -> stays.getLong(0));
      thrown(IndexOutOfBoundsException.class, () -> stays.get(3));
      check(stays.next(), false);
    }
    check(cells(store.execute("locations where latitude = ? select latitude", 55.6179)), List.of(55.6179));
    check(cells(store.execute("changes where depth = ? select depth", 2)), List.of(2L));
    check(cells(store.execute("parts where incomplete = ? and id = 'E190' select incomplete", false)),
        List.of(false));
    check(cells(store.execute("parts where id = 'E190' select slots")), List.of(List.of("LEFT", "RIGHT")));
  }

  private static void timesAndListsAreBound(Store store) {
    try (Statement asked = store.prepare("units in slot JET-1/LEFT at ? select id")) {
      check(asked.getParameterCount(), 1);
      check(cells(asked.execute(OffsetDateTime.parse("2022-03-10T02:00+02:00"))), List.of("E4"));
      check(cells(asked.execute(Instant.parse("2022-03-09T23:59:59.999Z"))), List.of("E1"));
      check(cells(asked.execute(LocalDate.of(2020, 1, 1))), List.of("E1"));
    }
    check(cells(store.execute("units where id in ? select id", List.of("E1", "E3", "none"))), List.of("E1", "E3"));
    thrown(IllegalArgumentException.class, () -> store.run("units where id in ?", List.of(List.of("E1"))));
  }

  private static void textGoesBeyondTheBasicPlane(Store store) {
    store.run("add part \"𐐀-1\" with name = ?", "零件 🔧");
    check(cells(store.execute("part ? select name", "𐐨-1")), List.of("零件 🔧"));
    thrown(IllegalArgumentException.class, () -> store.run("add part ?", "🔧".substring(1)));
    thrown(IllegalArgumentException.class, () -> store.run("add part ?", "A\0B"));
  }

  private static void failuresCarryCodeHintAndSpan(Store store) {
    String text = "units where name = \"𐐀🛩\" select nmae";
    StepstoreException failure = thrown(StepstoreException.class, () -> store.run(text));
    check(failure.getCode(), StepstoreException.Code.NAME);
    check(failure.getHint().contains("name"), true);
    check(text.substring(failure.getSpan().getBegin(), failure.getSpan().getEnd()), "nmae");
    check(thrown(StepstoreException.class, () -> Store.open("")).getSpan(), null);
    try (Store reader = Store.open(PATH, new Store.Options().access(Store.Access.QUESTIONS_ONLY))) {
      check(thrown(StepstoreException.class, () -> reader.run("add part P")).getCode(),
          StepstoreException.Code.DENIED);
    }
  }

  private static void noticesArrive(Store store) {
    List<String> notices = new ArrayList<>();
    try (Store told = Store.open(PATH, new Store.Options().author("Åsa").onNotice(notices::add))) {
      check(told.run("merge ?", Path.of("fleet.db")), "merged 0 changes");
      check(told.run("add part P"), "added part P");
      check(notices, List.of());
      told.run("units where name != 'x'");
    }
    check(notices.size(), 1);
    check(cells(store.execute("changes where author = ? select summary", "Åsa")), List.of("add part P"));
  }

  private static void anotherThreadCancels(Store store) {
    store.run("begin");
    check(store.isInTransaction(), true);
    try (Store waiting = Store.open(PATH, new Store.Options().waitFor(Duration.ofHours(1)))) {
      CompletableFuture<StepstoreException> failure =
          CompletableFuture.supplyAsync(() -> thrown(StepstoreException.class, () -> waiting.run("add part P")));
      while (!failure.isDone()) {
        waiting.cancel();
        Thread.yield();
      }
      check(failure.join().getCode(), StepstoreException.Code.CANCELLED);
    }
  }

  private static void closedHandlesAreRefused(Store store) {
    Statement statement = store.prepare("units");
    Result result = statement.execute();
    store.close();
    store.cancel();
    result.close();
    thrown(IllegalStateException.class, result::next);
    thrown(IllegalStateException.class, statement::run);
    thrown(IllegalStateException.class, () -> store.run("units"));
  }

  /** The first cell of each row. */
  private static List<Object> cells(Result result) {
    List<Object> cells = new ArrayList<>();
    while (result.next()) {
      cells.add(result.get(0));
    }
    result.close();
    return cells;
  }

  private static void check(Object got, Object wanted) {
    if (!Objects.equals(got, wanted)) {
      throw new AssertionError("got " + got + ", not " + wanted);
    }
  }

  private static <T extends RuntimeException> T thrown(Class<T> type, Runnable work) {
    try {
      work.run();
    } catch (RuntimeException failure) {
      if (!type.isInstance(failure)) {
        throw failure;
      }
      return type.cast(failure);
    }
    throw new AssertionError("no " + type.getName() + " was thrown");
  }
}
