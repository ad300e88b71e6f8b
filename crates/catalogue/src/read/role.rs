use crate::keyword::keywords;

keywords! {
    /// What a column of a file can stand for.
    pub enum Role {
        /// The event's id.
        Id => "id",
        /// The date and time, or the time of day beside a date.
        Time => "time",
        /// The date.
        Date => "date",
        /// The year. It may have a fraction.
        Year => "year",
        /// The month, by number or English name.
        Month => "month",
        /// The day of the month.
        Day => "day",
        /// The day of the year, from 1.
        DayOfYear => "day_of_year",
        /// The hour.
        Hour => "hour",
        /// The minute.
        Minute => "minute",
        /// The second.
        Second => "second",
        /// Thousandths of a second, beside whole seconds.
        Millisecond => "millisecond",
        /// The time as a year with a fraction.
        DecimalYear => "decimal_year",
        /// The time in days since the start of 1970. It also serves for days since an unknown instant.
        UnixDays => "unix_days",
        /// The time in seconds since the start of 1970.
        UnixSeconds => "unix_seconds",
        /// The time in milliseconds since the start of 1970.
        UnixMilliseconds => "unix_milliseconds",
        /// Degrees north.
        Latitude => "latitude" | "lat",
        /// Degrees east.
        Longitude => "longitude" | "lon",
        /// Minutes of latitude, beside whole degrees.
        LatitudeMinutes => "latitude_minutes",
        /// Minutes of longitude, beside whole degrees.
        LongitudeMinutes => "longitude_minutes",
        /// `N` or `S`, beside a latitude without a sign.
        NorthSouth => "north_south",
        /// `E` or `W`, beside a longitude without a sign.
        EastWest => "east_west",
        /// Kilometres east, or another unit if the column's name says so.
        X => "x_km" | "x",
        /// Kilometres north, or another unit if the column's name says so.
        Y => "y_km" | "y",
        /// The depth, positive down.
        Depth => "depth" | "depth_km",
        /// The magnitude.
        Magnitude => "mag" | "magnitude",
        /// The magnitude type.
        MagnitudeType => "mag_type" | "magnitude_type",
        /// The event type.
        EventType => "event_type" | "type",
        /// The error of the epicentre.
        HorizontalError => "horizontal_error" | "horizontal_error_km",
        /// The error of the depth.
        DepthError => "depth_error" | "depth_error_km",
        /// The status of the origin, such as `reviewed` or `rejected`.
        Status => "status" | "origin_status",
    }
}

pub(super) const ROLES: usize = Role::NAMES.len();
