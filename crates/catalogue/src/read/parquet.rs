//! Tables in Apache Parquet.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ::parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use ::parquet::column::reader::get_typed_column_reader;
use ::parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
    Int96Type,
};
use ::parquet::errors::{ParquetError::General, Result as Outcome};
use ::parquet::file::reader::{FileReader, SerializedFileReader};
use ::parquet::schema::types::ColumnDescriptor;
use bytes::Bytes;
use half::f16;

use super::job::{MOST_COLUMNS, listed};
use super::numbers::significant;
use super::sniff::THIRD_COORDINATE;
use super::table::Table;
use super::{Column, Format, Job};
use crate::{Error, Time};

type File = SerializedFileReader<Bytes>;

const AXES: [&str; 3] = ["geometry_longitude", "geometry_latitude", THIRD_COORDINATE];
/// A value as it is decoded, as a column holds it, and as text.
const BYTES_PER_CELL: usize = 96;
/// A dictionary lets a small file repeat a long text in every row.
const MOST_TEXT_BYTES: usize = 1 << 30;

pub(super) fn table(job: &Job<'_>, bytes: Vec<u8>) -> Result<Table<'static>, Error> {
    let size = bytes.len();
    let file = guarded(job, || File::new(Bytes::from(bytes)))?;
    let (groups, schema) = (file.metadata().row_groups(), file.metadata().file_metadata().schema_descr());
    let total = |counts: &mut dyn Iterator<Item = i64>| {
        counts.fold(0_usize, |sum, count| sum.saturating_add(count.try_into().unwrap_or(usize::MAX)))
    };
    let rows = total(&mut groups.iter().map(|group| group.num_rows()));
    let unpacked =
        total(&mut groups.iter().flat_map(|group| group.columns()).map(|chunk| chunk.uncompressed_size()));
    if schema.num_columns() > MOST_COLUMNS || unpacked as u64 > job.most_mib << 20 {
        let cause = format!("the table is past the limit of {MOST_COLUMNS} columns or 4 GiB unpacked");
        return Err(job.fault(None, cause));
    }
    // Columns that never change take next to no room.
    job.check_table(rows, schema.num_columns(), size.saturating_mul(10))?;
    job.check_room(rows * schema.num_columns() * BYTES_PER_CELL + 2 * unpacked)?;

    let (mut columns, mut passed_over, mut text_bytes) = (Vec::new(), Vec::new(), 0);
    for (index, descriptor) in schema.columns().iter().enumerate() {
        let name = descriptor.path().string();
        match guarded(job, || column(&file, index, &mut text_bytes))? {
            // pandas's word for an index with no name.
            Some(times @ (Column::Times(_) | Column::Instants(_))) if name.starts_with("__index_level_") => {
                columns.push((String::new(), times))
            }
            Some(column) => columns.push((name, column)),
            None => match guarded(job, || points(&file, index))? {
                Some(axes) => columns.extend(AXES.map(String::from).into_iter().zip(axes)),
                None => passed_over.push(name),
            },
        }
    }
    let mut table = Table::of_columns(Format::Parquet, columns.into())?;
    let passed = format!("passed over the lists or binary data under {}", listed(&passed_over));
    table.shape.warnings.extend((!passed_over.is_empty()).then(|| job.assumption(passed)));
    Ok(table)
}

/// The coordinates of GeoParquet's points, if a column holds them: well-known binary, in little-endian order.
fn points(file: &File, index: usize) -> Outcome<Option<Vec<Column>>> {
    let descriptor = file.metadata().file_metadata().schema_descr().column(index);
    if descriptor.physical_type() != Physical::BYTE_ARRAY || descriptor.max_rep_level() > 0 {
        return Ok(None);
    }
    let points = values::<ByteArrayType, _>(file, index, |array| Some(array.data().to_vec()))?;
    let is_point = |bytes: &Vec<u8>| {
        matches!((bytes.len(), &bytes[..]), (21, [1, 1, 0, ..]) | (29, [1, 1, 0, ..] | [1, 0xe9, 3, ..]))
    };
    let along = |axis: usize, bytes: Vec<u8>| {
        bytes.get(5 + 8 * axis..).and_then(<[u8]>::first_chunk).map_or(f64::NAN, |it| f64::from_le_bytes(*it))
    };
    let axes = (0..3).map(|axis| numbers(points.clone(), |bytes| along(axis, bytes)));
    Ok(points.iter().flatten().all(is_point).then(|| axes.collect()))
}

/// The decoder can panic on damaged pages.
fn guarded<T>(job: &Job<'_>, step: impl FnOnce() -> Outcome<T>) -> Result<T, Error> {
    let outcome = catch_unwind(AssertUnwindSafe(step)).unwrap_or(Err(General("it is damaged".into())));
    let damaged = |cause: String| format!("this cannot be read as Parquet: {}", cause.escape_debug());
    outcome.map_err(|cause| job.fault(None, damaged(cause.to_string())))
}

/// A column of plain values, or `None` for one of lists or of binary data.
fn column(file: &File, index: usize, text_bytes: &mut usize) -> Outcome<Option<Column>> {
    let descriptor = &file.metadata().file_metadata().schema_descr().column(index);
    let is_decimal = descriptor.converted_type() == ConvertedType::DECIMAL;
    let is_unsigned = matches!(descriptor.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
    let decimal = |bytes: &[u8]| {
        let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
        let digits = bytes.iter().fold(sign, |digits: i128, &byte| digits << 8 | i128::from(byte));
        digits as f64 / 10_f64.powi(descriptor.type_scale())
    };
    Ok(Some(match descriptor.physical_type() {
        _ if descriptor.max_rep_level() > 0 => return Ok(None),
        Physical::DOUBLE => numbers(values::<DoubleType, _>(file, index, Some)?, |value| value),
        Physical::FLOAT => {
            let floats = values::<FloatType, _>(file, index, Some)?;
            Vec::from_iter(floats.into_iter().map(|value| value.unwrap_or(f32::NAN))).into()
        }
        Physical::FIXED_LEN_BYTE_ARRAY if descriptor.logical_type_ref() == Some(&LogicalType::Float16) => {
            let halves = values::<FixedLenByteArrayType, _>(file, index, |array| {
                array.data().try_into().ok().map(f16::from_le_bytes)
            })?;
            // The shortest decimal that is this half, so that 2.1 does not become 2.099609.
            let widened = |half: f16| {
                (1..=5).map(|digits| significant(half.to_f64(), digits)).find(|&it| f16::from_f64(it) == half)
            };
            numbers(halves, |half| widened(half).unwrap_or(f64::NAN))
        }
        Physical::INT32 if is_unsigned => {
            numbers(values::<Int32Type, _>(file, index, Some)?, |n| f64::from(n as u32))
        }
        Physical::INT64 if is_unsigned => texts(values::<Int64Type, _>(file, index, |n| Some(n as u64))?),
        Physical::BOOLEAN => texts(values::<BoolType, _>(file, index, Some)?),
        Physical::INT32 => integers(descriptor, values::<Int32Type, _>(file, index, |n| Some(n.into()))?),
        Physical::INT64 => integers(descriptor, values::<Int64Type, _>(file, index, Some)?),
        Physical::INT96 => Column::Times(values::<Int96Type, _>(file, index, |time| {
            Time::from_unix_micros(time.to_micros())
        })?),
        Physical::FIXED_LEN_BYTE_ARRAY if is_decimal => {
            numbers(values::<FixedLenByteArrayType, _>(file, index, Some)?, |array| decimal(array.data()))
        }
        Physical::FIXED_LEN_BYTE_ARRAY => return Ok(None),
        Physical::BYTE_ARRAY if is_decimal => {
            numbers(values::<ByteArrayType, _>(file, index, Some)?, |array| decimal(array.data()))
        }
        Physical::BYTE_ARRAY => {
            let arrays = values::<ByteArrayType, _>(file, index, Some)?;
            *text_bytes += arrays.iter().flatten().map(|array| array.len()).sum::<usize>();
            if *text_bytes > MOST_TEXT_BYTES {
                return Err(General("it holds more than 1 GiB of text, which is the limit".into()));
            }
            let bytes = arrays.iter().map(|array| array.as_ref().map_or(&[][..], |array| array.data()));
            let text =
                |bytes| str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')).map(str::to_owned);
            return Ok(bytes.map(text).collect::<Option<_>>().map(Column::Texts));
        }
    }))
}

/// Whole numbers, which may stand for times, dates or decimals.
fn integers(descriptor: &ColumnDescriptor, values: Vec<Option<i64>>) -> Column {
    let in_unit = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => (1000, 1),
        TimeUnit::MICROS => (1, 1),
        TimeUnit::NANOS => (1, 1000),
    };
    let times = |(factor, divisor): (i64, i64)| {
        let time = move |value: i64| Time::from_unix_micros(value.checked_mul(factor)?.div_euclid(divisor));
        values.iter().map(move |value| value.and_then(time))
    };
    match (descriptor.logical_type_ref(), descriptor.converted_type()) {
        (Some(LogicalType::Timestamp(stamp)), _) if stamp.is_adjusted_to_u_t_c => {
            Column::Instants(times(in_unit(&stamp.unit)).collect())
        }
        (Some(LogicalType::Timestamp(stamp)), _) => Column::Times(times(in_unit(&stamp.unit)).collect()),
        (Some(LogicalType::Time(clock)), _) => {
            texts(times(in_unit(&clock.unit)).map(|time| Some(time?.civil().time())).collect())
        }
        (_, ConvertedType::TIMESTAMP_MILLIS) => Column::Times(times((1000, 1)).collect()),
        (_, ConvertedType::TIMESTAMP_MICROS) => Column::Times(times((1, 1)).collect()),
        (_, ConvertedType::DATE) => Column::Times(times((86_400_000_000, 1)).collect()),
        (_, ConvertedType::DECIMAL) => {
            numbers(values, |digits| digits as f64 / 10_f64.powi(descriptor.type_scale()))
        }
        _ if values.iter().flatten().all(|value| value.unsigned_abs() < 1 << f64::MANTISSA_DIGITS) => {
            numbers(values, |value| value as f64)
        }
        _ => texts(values),
    }
}

fn numbers<T>(values: Vec<Option<T>>, number: impl Fn(T) -> f64) -> Column {
    Column::Numbers(values.into_iter().map(|value| value.map_or(f64::NAN, &number)).collect())
}

fn texts(values: Vec<Option<impl ToString>>) -> Column {
    let text = |value: Option<_>| value.as_ref().map_or_else(String::new, ToString::to_string);
    Column::Texts(values.into_iter().map(text).collect())
}

/// What `read` makes of the value of each row, from all row groups.
fn values<T: DataType, V>(file: &File, index: usize, read: fn(T::T) -> Option<V>) -> Outcome<Vec<Option<V>>> {
    let mut all = Vec::new();
    for group in 0..file.num_row_groups() {
        let group = file.get_row_group(group)?;
        let defined = group.metadata().column(index).column_descr().max_def_level();
        let (mut levels, mut present) = (Vec::new(), Vec::new());
        let mut reader = get_typed_column_reader::<T>(group.get_column_reader(index)?);
        let most = group.metadata().num_rows() as usize;
        let (rows, ..) = reader.read_records(most, Some(&mut levels), None, &mut present)?;
        // A column that cannot be blank has no levels.
        levels.resize(rows, defined);
        let mut present = present.into_iter();
        all.extend(levels.into_iter().map(|level| (level == defined).then(|| read(present.next()?))?));
    }
    Ok(all)
}
