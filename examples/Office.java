import stepstore.Result;
import stepstore.Store;

/** Merges a tablet's day, and lists the engines that a slot has held: Office STORE CHANGES SLOT. */
public final class Office {
  public static void main(String[] args) {
    try (Store office = Store.open(args[0], new Store.Options().author("office").onNotice(System.err::println))) {
      office.run("merge ?", args[1]);
      try (Result engines = office.execute("all engines ever in slot ? select id", args[2])) {
        while (engines.next()) {
          System.out.println(engines.getString(0));
        }
      }
    }
  }
}
