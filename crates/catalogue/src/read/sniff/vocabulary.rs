//! The words of column names, as `key` leaves them: in lower case, without accents or punctuation.

use crate::read::Role::{self, *};

/// The names for each role, best first.
pub(crate) const NAMES: &[(Role, &str)] = &[
    (Id, "id eventid evid publicid unid idevent evtid eqid quakeid cuspid eventno eventnumber"),
    (
        Time,
        "time origintime datetime timestring eventtime origindatetime dateandtime utcdatetime utctime isotime \
         timestamp otime origin ot utc fechahora datumzeit tempoorigine hhmmssss hhmmsss hhmmss hhmm hora heure \
         zeit uhrzeit ora saat oluszamani время 发震时刻 時刻 epoch epochtime unixtime datenum localtime fechayhora \
         occurredat datahora dataora dateheure horario tiempo tempo waktu jam zaman tijd tid timi czas cas ωρα χρονος \
         датаивремя 时间 時間 地震時間 地震の発生時刻 発生時刻 발생시각 진원시",
    ),
    (
        Date,
        "date origindate eventdate utcdate yyyymmdd yyymmdd fecha datum data tarih olustarihi tanggal tgl дата \
         日期 地震の発生日 yymmdd ddmmyyyy mmddyyyy ymd dato dagsetning ημερομηνια 年月日 発生日",
    ),
    (
        Year,
        "year yr yyyy yyy yy iyr ano anno annee jahr год 年 anio yil tahun rok jaar leto godina anul ar ετος",
    ),
    (
        Month,
        "month mon mo mth mes mese mois monat месяц 月 ay bulan maand mesec mjesec miesiac mesic luna manad μηνας",
    ),
    (Day, "day dy dd da dia giorno jour tag день 日 gun hari dag dan dzien den ziua zi ημερα"),
    (DayOfYear, "dayofyear doy jday julday"),
    (Hour, "hour hours hr hh ho stunde час 時 时 ura sat godzina hodina uur timme"),
    (Minute, "minute minutes min mi mn minuto 分 minutos minuti dakika menit мин minuta minut minuut"),
    (
        Second,
        "second seconds sec secs ss sc se ssss seg segundo seconde sekunde 秒 segundos saniye detik сек sekunda secunda secondi sek",
    ),
    (Millisecond, "millisecond milliseconds msec millis"),
    (
        DecimalYear,
        "decimalyear decyear decyr yeardecimal yeardec dyear yyyydec decimaldate decdate fractionalyear",
    ),
    (UnixSeconds, "unixseconds epochseconds"),
    (UnixMilliseconds, "unixmilliseconds epochmilliseconds epochms"),
    (
        Latitude,
        "latitude lat latr evla evlat eventlatitude originlatitude latdef latitud latitudine breite \
         breitengrad enlem lintang широта 纬度 緯度 lattitude latitute lati nlat latn latit latitu lats breedtegraad breidd szerokosc \
         πλατος 위도 sirina sirka szelesseg gjeresia leveysaste breddegrad vido 北緯 北纬",
    ),
    (
        Longitude,
        "longitude lon long lng lonr evlo evlon eventlongitude originlongitude londef longitud longitudine \
         lange laenge langengrad boylam bujur долгота 经度 経度 經度 longtitude longitute logitude longi elon elong lone longit longitu lons \
         lengtegraad lengd dlugosc μηκος 경도 dolzina duzina delka hosszusag gjatesia pituusaste lengdegrad kinhdo 東経 东经",
    ),
    (LatitudeMinutes, "latitudeminutes latminutes"),
    (LongitudeMinutes, "longitudeminutes lonminutes"),
    (NorthSouth, "ns northsouth latdir lathem lathemisphere"),
    (EastWest, "ew eastwest londir longdir lonhem lonhemisphere"),
    (X, "x east easting utme utmx"),
    (Y, "y north northing utmn utmy"),
    (
        Depth,
        "depth dep depr evdp focaldepth eventdepth origindepth hypocentraldepth depdef profundidad profundidade \
         profondeur profondita prof tiefe herdtiefe derinlik der kedalaman глубина 深度 深さ tvdss tvd depths dept \
         dpt dpth diepte dypi djup adancime glebokosc hloubka βαθος 깊이 globina dubina melyseg thellesia syvyys dybde fondaria dosau глибина profund profundida z thirdcoordinate",
    ),
    (
        Magnitude,
        "mag magnitude preferredmagnitude prefmag eventmagnitude magnitudevalue magnitud magnitudo magnituda \
         buyukluk xm магнитуда 震级 m magnitudes mags magn magni magnit magnitudine magnitute staerd μεγεθος 震級 規模 \
         マグニチュード 규모 магнітуда richter",
    ),
    (MagnitudeType, "magtype magnitudetype magt mtype typemag tipomag tipomagnitud magscale escala 震级类型"),
    (EventType, "eventtype evtype etype et type"),
    (
        HorizontalError,
        "horizontalerror horizontaluncertainty erh errh eh herr herror errorh errorhorizontal horizerror horzerr horzuncert \
         hunc majorerror semimajor smaj smajax maxhorizontaluncertainty",
    ),
    (
        DepthError,
        "deptherror depthuncertainty erz errz deptherr errdepth errordepth depthunc verticalerror verticaluncertainty \
         vertuncert verr verror errorz zerr zerror sigmadepth ez",
    ),
    (Status, "originstatus evaluationstatus reviewstatus status estatus"),
];

/// The errors along each axis of the map. They may be in degrees, so their names must give a unit.
pub(crate) const AXIS_ERRORS: &str = "xerror yerror xerr yerr errx erry errorx errory ex ey laterror lonerror \
                                      latitudeerror longitudeerror latitudeuncertainty longitudeuncertainty erx ery";

/// Names of columns that hold both angles of a place.
pub(crate) const PLACES: &str = "coords coordinates coordenadas coordonnees koordinat latlon latlng latlong lonlat \
                                 geometry geom thegeom wkt location position epicenter epicentre epicentro point";

/// The column for the third number of a GeoJSON position. A property called depth outranks it.
pub(crate) const THIRD_COORDINATE: &str = "third_coordinate";

/// Names of heights, which are depths with the sign turned.
pub(crate) const HEIGHTS: &str = "elevation elev altitude height elevacion cota";

/// Names too vague to be taken without a warning. `CD` and `FD` are the centroid and the focal depth.
pub(crate) const VAGUE_NAMES: [(Role, &str); 3] = [
    (Date, "ad"),
    (Depth, "cd fd hf d h dp deep dalam"),
    (Magnitude, "size strength fuerza starke styrke siddet"),
];

/// Columns named for one kind of magnitude, best first. They serve when no column is just the magnitude.
pub(crate) const MAGNITUDE_SCALES: &str = "mw mww mwdef ml mlv mlh mj mjma md mc mb ms";

/// Rarer kinds, which serve only when there is none of those.
pub(crate) const RARE_SCALES: &str = "mwc mwb mwr mwp mwg mlhc mlc mlg mblg mamp mdur mcoda mpv mrel emw";

/// Words that name a kind of magnitude, beside the word for a magnitude.
pub(crate) const SCALE_WORDS: &str =
    "moment=Mw local=ML richter=ML duration=Md dur=Md coda=Mc body=mb surface=Ms";

/// What may follow a name, even without a space, and leave its role as it is.
pub(crate) const SUFFIXES: &str = "utc gmt ut iso local 90km 95km 90 95 kilometres kilometers km metres meters m decimaldegrees \
                                   degrees degree deg dd wgs84 n e s w";

/// Words that say nothing against a column being the event's own value. Units and zones are such words too.
pub(crate) const HARMLESS: &str = "\
    of the in en at to de del di du des la da origin origen origine event evento earthquake eq quake sismo source \
    hypocenter hypocentre hypocentral hypo hipocentro epicenter epicentre epicentral epicentro epi focal focus \
    preferred pref final best value val properties attributes exact exacta catalog catalogue local utm coord \
    coordinate coordinates decimal deg degree degrees dd wgs nad 84 83 4326 rel relative below from msl bsl sea \
    level a s l n e w utc gmt ut iso str string occurrence genesis location loc geo geographic \
    position coords ad gregorian geometry yyyy yy dd hh ss";

/// Words that make a column something else: an error, a count, a class, or the time of another thing.
pub(crate) const IMPOSTORS: &str = "\
    err error errors erro errore unc uncert uncertainty uncertainties sigma sig std stdev sd var variance rms res \
    residual diff difference delta shift offset nst nsta count num number no min max mean avg range bin class cat \
    category group type flag fix fixed quality weight ratio norm normalized normalised scaled pred predicted mc \
    completeness threshold update updated modified modification created creation load arrival pick travel \
    duration zone id index author agency method status moho water ocean sediment slab since last next previous \
    prev parent mainshock lddate intensity intensite intensidad intensita intensitat mmi msk ems 誤差 误差";
